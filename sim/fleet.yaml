# Eight robots that swap bays in warehouse.yaml; four are smaller and quicker. Places are [x, y, yaw].
robot_radius: 0.22
obstacle_margin: 0.05
max_speed: 0.5
robots:
  - {name: amber, start: [-6, 3.3, 0], goal: [6, -2.6, 3.14]}
  - {name: birch, start: [-6, 1.1, 0], goal: [6, -0.6, 3.14], robot_radius: 0.14, max_speed: 0.7}
  - {name: cedar, start: [-6, -1.1, 0], goal: [6, 1.6, 3.14]}
  - {name: dune, start: [-6, -3.3, 0], goal: [6, 3.8, 3.14], robot_radius: 0.14, max_speed: 0.7}
  - {name: ember, start: [6, 3.2, 3.14], goal: [-6, -3.8, 0], robot_radius: 0.14, max_speed: 0.7}
  - {name: flint, start: [6, 1, 3.14], goal: [-6, -1.6, 0]}
  - {name: grove, start: [6, -1.2, 3.14], goal: [-6, 0.6, 0], robot_radius: 0.14, max_speed: 0.7}
  - {name: heath, start: [6, -3.2, 3.14], goal: [-6, 2.6, 0]}
