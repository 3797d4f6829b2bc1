// An orbiting camera. The world is east, north and up, scaled to about -1 to 1.
import { clamp } from "../viewer/stage.js";

const FOCAL_LENGTH = 2.4;
const WIDTH_SHARE = 0.8; // on a narrow canvas, so that the scene's nearer corners fit too
const [NEAR, FAR] = [0.02, 60];

export class Camera {
  azimuth_deg = -30;
  tilt_deg = 62; // 0 looks straight down
  distance = 3.6;
  shift = { x: 0, y: 0.3 }; // the near half of the scene takes more room

  /** @param {number} dx @param {number} dy pixels */
  orbit(dx, dy) {
    this.azimuth_deg += dx * 0.4;
    this.tilt_deg = clamp(this.tilt_deg - dy * 0.4, 0, 180);
  }

  /** @param {number} dx @param {number} dy shares of the canvas's height */
  move(dx, dy) {
    const size = (2 * this.distance) / FOCAL_LENGTH;
    this.shift = { x: this.shift.x + dx * size, y: this.shift.y - dy * size };
  }

  /** @param {number} factor */
  zoom(factor) {
    this.distance = clamp(this.distance / factor, 0.1, 30);
  }

  /** From the world to WebGL's clip space. @param {number} aspect width over height */
  matrix(aspect) {
    const focal = FOCAL_LENGTH * Math.min(aspect * WIDTH_SHARE, 1);
    const perspective = new DOMMatrix([
      ...[focal / aspect, 0, 0, 0],
      ...[0, focal, 0, 0],
      ...[0, 0, (FAR + NEAR) / (NEAR - FAR), -1],
      ...[0, 0, (2 * FAR * NEAR) / (NEAR - FAR), 0],
    ]);
    return perspective
      .translate(this.shift.x, this.shift.y, -this.distance)
      .rotateAxisAngle(1, 0, 0, -this.tilt_deg)
      .rotateAxisAngle(0, 0, 1, this.azimuth_deg);
  }
}
