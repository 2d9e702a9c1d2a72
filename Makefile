.PHONY: build demo gazebo test test-go test-ros test-api test-dist dist lint worlds

build:
	@scripts/build.sh

demo: build
	@scripts/demo.sh kinematic $(ARGS)

gazebo: build
	@scripts/demo.sh gazebo $(ARGS)

test: test-go test-ros

test-go:
	CGO_ENABLED=0 go test ./...

test-ros:
	@scripts/test-ros.sh

test-api:
	@scripts/test-api.sh

test-dist:
	@scripts/test-dist.sh

dist:
	@scripts/dist.sh

lint:
	@scripts/lint.sh

WORLD = go run ./mapf_planner/cmd/mapf world --map sim/warehouse.yaml --fleet sim/fleet.yaml

worlds:
	$(WORLD) --format classic >sim/warehouse_classic.sdf
	$(WORLD) --format harmonic >sim/warehouse_harmonic.sdf
	$(WORLD) --format bridge >sim/bridge.yaml
