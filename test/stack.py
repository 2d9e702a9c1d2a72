"""An rclpy client, and the package's executables as its subprocesses."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import rclpy
from rcl_interfaces.srv import GetParameters, ListParameters, SetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter, parameter_value_to_python
from rclpy.qos import DurabilityPolicy, QoSProfile

CHECKOUT = Path(__file__).parent.parent
PROGRAMS = Path(os.environ["MAPF_INSTALL"], "mapf_planner/lib/mapf_planner")
LATCHED = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def listed(**wanted):
    return [Parameter(name, value=value).to_parameter_msg() for name, value in wanted.items()]


class Process(subprocess.Popen):
    def __init__(self, command, log, env):
        self.log_path = log
        with log.open("w") as out:
            super().__init__(command, stdout=out, stderr=out, env=env)

    def log(self):
        return self.log_path.read_text()

    def interrupt(self):
        self.send_signal(signal.SIGINT)
        return self.wait(timeout=20)


class Stack:
    def __init__(self, domain, folder):
        self.folder = folder
        self.env = os.environ | {"ROS_DOMAIN_ID": str(domain), "ROS_LOG_DIR": str(folder)}
        self.context = rclpy.Context()
        self.context.init(domain_id=domain)
        self.node = rclpy.create_node("tester", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.processes = []
        self.publishers = {}

    def start(self, name, *arguments, **parameters):
        command = [PROGRAMS / f"mapf_{name}_node", "--ros-args", *arguments]
        for key, value in parameters.items():
            command += ["-p", f"{key}:={json.dumps(value, default=str)}"]
        process = Process(command, self.folder / f"{name}{len(self.processes)}.log", self.env)
        self.processes.append(process)
        return process

    def listen(self, kind, topic, qos=LATCHED):
        """Returns a list that fills with a topic's messages."""
        heard = []
        self.node.create_subscription(kind, topic, lambda m: heard.append(m), qos)
        return heard

    def send(self, topic, message, qos=10, listeners=1):
        if topic not in self.publishers:
            self.publishers[topic] = self.node.create_publisher(type(message), topic, qos)
            self.until(lambda: self.publishers[topic].get_subscription_count() >= listeners)
            # The other side may see the match a little later.
            self.spin(0.1 * listeners)
        self.publishers[topic].publish(message)

    def call(self, kind, service, **fields):
        client = self.node.create_client(kind, service)
        self.until(client.service_is_ready)
        future = client.call_async(kind.Request(**fields))
        self.until(future.done)
        return future.result()

    def parameters(self, node):
        names = self.call(ListParameters, f"{node}/list_parameters").result.names
        found = self.call(GetParameters, f"{node}/get_parameters", names=names).values
        return {name: parameter_value_to_python(v) for name, v in zip(names, found, strict=True)}

    def set_parameters(self, node, **wanted):
        request = listed(**wanted)
        return self.call(SetParameters, f"{node}/set_parameters", parameters=request).results

    def until(self, condition, timeout=30):
        deadline = time.monotonic() + timeout
        while not (result := condition()):
            assert time.monotonic() < deadline, "timed out"
            self.executor.spin_once(timeout_sec=0.01)
        return result

    def spin(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end, seconds + 5)

    def close(self):
        statuses = [p.interrupt() for p in self.processes if p.returncode is None]
        for process in self.processes:
            print(process.log())
        self.executor.shutdown()
        self.node.destroy_node()
        self.context.shutdown()
        assert not any(statuses), "a node died, or did not exit cleanly on SIGINT"
