# Eight robots carry goods from two pick stations in one bay of warehouse.yaml to two drop stations in the other.
robot_radius: 0.22
obstacle_margin: 0.05
max_speed: 0.5
robots:
  - {name: amber, start: [-6, 3.3, 0], goals: [&pick1 [-6.2, 2.2, 3.14], &drop1 [6.2, 2.2, 0]], dwell: 5, repeat: true, priority: 1}
  - {name: birch, start: [-6, 1.1, 0], goals: [*pick1, &drop2 [6.2, -2.2, 0]], dwell: 5, repeat: true}
  - {name: cedar, start: [-6, -1.1, 0], goals: [&pick2 [-6.2, -2.2, 3.14], *drop1], dwell: 5, repeat: true}
  - {name: dune, start: [-6, -3.3, 0], goals: [*pick2, *drop2], dwell: 5, repeat: true}
  - {name: ember, start: [6, 3.2, 3.14], goals: [*drop1, *pick1], dwell: 5, repeat: true}
  - {name: flint, start: [6, 1, 3.14], goals: [*drop1, *pick2], dwell: 5, repeat: true}
  - {name: grove, start: [6, -1.2, 3.14], goals: [*drop2, *pick1], dwell: 5, repeat: true}
  - {name: heath, start: [6, -3.2, 3.14], goals: [*drop2, {goal: *pick2, dwell: 15}], dwell: 5, repeat: true}
