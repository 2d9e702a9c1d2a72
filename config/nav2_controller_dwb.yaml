# As nav2_controller.yaml, for DWB. It replaces the whole of FollowPath.

controller_server:
  ros__parameters:
    progress_checker:
      required_movement_radius: 0.1
    general_goal_checker:
      xy_goal_tolerance: 0.08
      yaw_goal_tolerance: 0.05
      stateful: false
    FollowPath:
      # DWB turns round in a wide arc. The shim turns on the spot first, and at the end.
      plugin: nav2_rotation_shim_controller::RotationShimController
      primary_controller: dwb_core::DWBLocalPlanner
      angular_dist_threshold: 0.6
      angular_disengage_threshold: 0.2
      forward_sampling_distance: 0.4
      rotate_to_goal_heading: true
      # Less than the robot can do, or turns overshoot.
      max_angular_accel: 2.4
      # Keep these at the planner's limits.
      rotate_to_heading_angular_vel: 1.5
      max_vel_x: 0.5
      max_speed_xy: 0.5
      max_vel_theta: 1.5
      acc_lim_x: 1.0
      decel_lim_x: -1.0
      acc_lim_theta: 3.2
      decel_lim_theta: -3.2
      vx_samples: 10
      vy_samples: 1
      vtheta_samples: 21
      # Only the end of each trial arc is compared with the path, so long arcs cut corners.
      sim_time: 0.8
      linear_granularity: 0.05
      critics: [BaseObstacle, PathAlign, PathDist, GoalDist]
      BaseObstacle.scale: 0.002
      PathAlign.scale: 16.0
      PathAlign.forward_point_distance: 0.1
      PathDist.scale: 32.0
      GoalDist.scale: 24.0
      # GoalDist pulls towards the end of this much path.
      forward_prune_distance: 0.5
      # This must be the shorter, or DWB finds no poses.
      prune_distance: 0.2
