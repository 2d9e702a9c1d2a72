# As nav2_controller.yaml, for MPPI. It replaces the whole of FollowPath.

controller_server:
  ros__parameters:
    progress_checker:
      required_movement_radius: 0.1
    general_goal_checker:
      xy_goal_tolerance: 0.08
      yaw_goal_tolerance: 0.05
      stateful: false
    FollowPath:
      # MPPI turns round in a wide arc. The shim turns on the spot first, and at the end.
      plugin: nav2_rotation_shim_controller::RotationShimController
      primary_controller: nav2_mppi_controller::MPPIController
      angular_dist_threshold: 0.6
      angular_disengage_threshold: 0.2
      forward_sampling_distance: 0.3
      rotate_to_goal_heading: true
      # Less than the robot can do, or turns overshoot.
      max_angular_accel: 2.4
      # Keep these at the planner's limits.
      rotate_to_heading_angular_vel: 1.5
      vx_max: 0.5
      wz_max: 1.5
      ax_max: 1.0
      ax_min: -1.0
      az_max: 3.2
      vx_min: 0.0
      motion_model: DiffDrive
      # A longer horizon cuts corners.
      time_steps: 20
      model_dt: 0.05
      batch_size: 1000
      wz_std: 0.8
      critics: [ConstraintCritic, CostCritic, GoalCritic, PathAlignCritic, PathFollowCritic, PathAngleCritic]
      CostCritic:
        # The released path is already clear of walls. Collisions still count in full.
        cost_weight: 0.5
      # Within this distance of the end, MPPI leaves the path and heads straight there.
      GoalCritic:
        threshold_to_consider: 0.4
        cost_weight: 15.0
      PathFollowCritic:
        threshold_to_consider: 0.4
        cost_weight: 25.0
        offset_from_furthest: 2
      PathAlignCritic:
        threshold_to_consider: 0.2
        cost_weight: 50.0
        # The critic is off until the robot is fast enough to cover this many poses.
        offset_from_furthest: 2
        trajectory_point_step: 2
      PathAngleCritic:
        threshold_to_consider: 0.2
