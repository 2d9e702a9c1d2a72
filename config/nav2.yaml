# The defaults of nav2.launch.py, for the planner and the follower. planner.yaml explains each parameter.
# Nav2's own settings must fit these: see nav2_controller.yaml, or its siblings for MPPI and DWB.

/**/mapf_planner:
  ros__parameters:
    pose_source: tf
    # Nav2's controllers cut corners and AMCL jumps, so each robot gets 0.15 m to stray in.
    safety_margin: 0.3
    obstacle_margin: 0.1
    # A goal has to be cancelled, and the velocity smoother has to brake.
    settle_time: 2.0
    release_horizon: 5.0
    stall_timeout: 10.0

/**/mapf_follower:
  ros__parameters:
    backend: nav2
    pose_source: tf
    # Only used if the planner's own cannot be read.
    safety_margin: 0.3
