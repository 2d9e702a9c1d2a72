// Plays `scene`. A path is a flat list of time, x, y and yaw, with y upwards.
const [canvas, tip, play, slider, clock, speed] = ["floor", "tip", "play", "slider", "clock", "speed"].map((id) => document.getElementById(id));
const pen = canvas.getContext("2d");
const picture = new Image();
// The view puts the map's origin at (x, y), in CSS pixels.
const view = { scale: 1, x: 0, y: 0 };
let now = 0;
let lastFrame = null;
let pointer = null;
let hovered = null;

const turn = (from, to) => Math.atan2(Math.sin(to - from), Math.cos(to - from));
const timeText = (t) => (scene.inSteps ? String(Math.floor(t)) : t.toFixed(1));
// However far the view is zoomed out, a robot stays visible.
const drawnRadius = (robot) => Math.max(robot.radius, 2 / view.scale);
const unit = scene.inSteps ? "steps" : "s";

// Returns where the last entry at or before t begins, or -4 if there is none.
function entryAt(list, t) {
  let low = 0;
  let high = list.length / 4;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[4 * middle] <= t) low = middle + 1;
    else high = middle;
  }
  return 4 * (low - 1);
}

function poseAt(path, t) {
  const i = Math.max(entryAt(path, t), 0);
  const j = Math.min(i + 4, path.length - 4);
  const share = path[j] > path[i] ? Math.max(t - path[i], 0) / (path[j] - path[i]) : 0;
  const mix = (k) => path[i + k] + share * (path[j + k] - path[i + k]);
  return { x: mix(1), y: mix(2), yaw: path[i + 3] + share * turn(path[i + 3], path[j + 3]) };
}

// Returns a robot's length of way, and the times at which it neither drives nor turns before it ends.
function survey({ path, radius }) {
  const waits = [];
  let length = 0;
  let end = 0;
  for (let i = 0; i + 4 < path.length; i += 4) {
    const step = Math.hypot(path[i + 5] - path[i + 1], path[i + 6] - path[i + 2]);
    const last = waits[waits.length - 1];
    length += step;
    if (step > radius / 10 || Math.abs(turn(path[i + 3], path[i + 7])) > 0.15) end = path[i + 4];
    else if (last && last.to === path[i]) last.to = path[i + 4];
    else waits.push({ from: path[i], to: path[i + 4], x: path[i + 1], y: path[i + 2] });
  }
  return { length, end, waits: waits.filter((w) => w.to - w.from >= 0.5 && w.from < end) };
}

function circle(x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

function drawLanes({ colour, width, lines }) {
  pen.strokeStyle = colour;
  pen.lineWidth = Math.max(width, 1 / view.scale);
  pen.beginPath();
  for (const [x0, y0, x1, y1] of lines) {
    pen.moveTo(x0, y0);
    pen.lineTo(x1, y1);
  }
  pen.stroke();
}

function drawGoal(robot) {
  const radius = drawnRadius(robot);
  const i = entryAt(robot.goals, now);
  if (i >= 0) {
    pen.strokeStyle = robot.colour;
    pen.lineWidth = Math.max(radius / 8, 1 / view.scale);
    pen.strokeRect(robot.goals[i + 1] - 0.7 * radius, robot.goals[i + 2] - 0.7 * radius, 1.4 * radius, 1.4 * radius);
  }
}

function drawRobot(robot) {
  const radius = drawnRadius(robot);
  const { x, y, yaw } = robot.pose;
  pen.fillStyle = robot.colour;
  circle(x, y, radius);
  pen.fill();
  if (robot.outline) {
    pen.beginPath();
    for (const { X, Y } of robot.outline) pen.lineTo(x + X * Math.cos(yaw) - Y * Math.sin(yaw), y + X * Math.sin(yaw) + Y * Math.cos(yaw));
    pen.fill();
  }
  if (!scene.inSteps && radius * view.scale > 4) {
    pen.fillStyle = "#fff";
    circle(x + 0.55 * radius * Math.cos(yaw), y + 0.55 * radius * Math.sin(yaw), radius / 4);
    pen.fill();
  }
}

function drawHovered(robot) {
  const radius = drawnRadius(robot);
  const { length, end, waits } = (robot.survey ??= survey(robot));
  pen.strokeStyle = robot.colour;
  pen.lineWidth = Math.max(radius / 3, 2 / view.scale);
  pen.beginPath();
  for (let i = 0; i < robot.path.length; i += 4) pen.lineTo(robot.path[i + 1], robot.path[i + 2]);
  pen.stroke();
  drawGoal(robot);
  pen.fillStyle = "#fff";
  for (const wait of waits) {
    circle(wait.x, wait.y, 0.6 * radius);
    pen.fill();
    pen.stroke();
  }
  drawRobot(robot);
  const lines = waits.slice(0, 8).map((w) => `waits from ${timeText(w.from)} to ${timeText(w.to)}`);
  if (waits.length > lines.length) lines.push(`and ${waits.length - lines.length} more times`);
  const way = scene.inSteps ? `${Math.round(length)} cells` : `${length.toFixed(1)} m`;
  tip.textContent = [robot.name, `${way} in ${timeText(end)} ${unit}`, ...(waits.length ? lines : ["never waits"])].join("\n");
  tip.style.left = `${Math.min(pointer.x + 16, canvas.clientWidth - tip.offsetWidth)}px`;
  tip.style.top = `${Math.min(pointer.y + 16, canvas.clientHeight - tip.offsetHeight)}px`;
}

function draw() {
  const ratio = devicePixelRatio;
  pen.resetTransform();
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.setTransform(ratio * view.scale, 0, 0, ratio * view.scale, ratio * view.x, ratio * view.y);
  pen.imageSmoothingEnabled = view.scale * scene.width < picture.width;
  pen.drawImage(picture, 0, -scene.height, scene.width, scene.height);
  pen.scale(1, -1);
  drawLanes(scene.lanes);
  pen.globalAlpha = hovered ? 0.15 : 0.5;
  scene.robots.filter((robot) => scene.robots.length <= 100 || robot.radius * view.scale > 6).forEach(drawGoal);
  pen.globalAlpha = hovered ? 0.35 : 1;
  for (const robot of scene.robots) {
    robot.pose = poseAt(robot.path, now);
    drawRobot(robot);
  }
  pen.globalAlpha = 1;
  tip.hidden = !hovered;
  if (hovered) drawHovered(hovered);
  slider.value = now;
  clock.textContent = `${timeText(now)} / ${timeText(scene.duration)} ${unit}`;
}

function fit() {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  view.scale = 0.97 * Math.min(width / scene.width, height / scene.height);
  view.x = (width - view.scale * scene.width) / 2;
  view.y = (height + view.scale * scene.height) / 2;
  draw();
}

let nextFrame = null;

function advance(time) {
  now = Math.min(now + ((time - (lastFrame ?? time)) / 1000) * speed.value, scene.duration);
  lastFrame = time;
  draw();
  setPlaying(now < scene.duration);
}

function setPlaying(on) {
  cancelAnimationFrame(nextFrame);
  nextFrame = on ? requestAnimationFrame(advance) : null;
  if (!on) lastFrame = null;
  play.textContent = on ? "Pause" : "Play";
}

function robotUnderPointer() {
  const x = (pointer.x - view.x) / view.scale;
  const y = (view.y - pointer.y) / view.scale;
  let nearest = null;
  let least = Infinity;
  for (const robot of scene.robots) {
    const distance = Math.hypot(robot.pose.x - x, robot.pose.y - y);
    if (distance < Math.min(least, Math.max(1.2 * robot.radius, 8 / view.scale))) [nearest, least] = [robot, distance];
  }
  return nearest;
}

function listen() {
  play.onclick = () => {
    if (now >= scene.duration) now = 0;
    setPlaying(nextFrame === null);
  };
  slider.oninput = () => {
    now = Number(slider.value);
    draw();
  };
  document.onkeydown = (event) => {
    if (event.key === " " && event.target !== play) play.click();
  };
  canvas.onpointermove = (event) => {
    if (event.buttons && pointer) {
      view.x += event.offsetX - pointer.x;
      view.y += event.offsetY - pointer.y;
    }
    pointer = { x: event.offsetX, y: event.offsetY };
    hovered = robotUnderPointer();
    draw();
  };
  canvas.onpointerleave = () => {
    hovered = pointer = null;
    draw();
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    const factor = event.deltaY < 0 ? 1.2 : 1 / 1.2;
    view.scale *= factor;
    view.x = event.offsetX + (view.x - event.offsetX) * factor;
    view.y = event.offsetY + (view.y - event.offsetY) * factor;
    draw();
  };
  canvas.ondblclick = window.onresize = fit;
}

slider.max = scene.duration;
picture.onload = () => {
  fit();
  listen();
};
picture.src = `data:image/png;base64,${scene.picture}`;
