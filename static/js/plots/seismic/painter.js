// The little WebGL that the 3D view needs: textured strips and plain lines.
import { gettext } from "../../lib/i18n.js";

const VERTEX = `#version 300 es
uniform mat4 matrix;
layout(location = 0) in vec3 position;
layout(location = 1) in vec2 place;
out vec2 at;
void main() { at = place; gl_Position = matrix * vec4(position, 1); }`;

const FRAGMENT = `#version 300 es
precision highp float;
uniform sampler2D picture;
uniform vec4 ink;
in vec2 at;
out vec4 colour;
void main() { colour = vec4(mix(texture(picture, at, -0.75).rgb, ink.rgb, ink.a), 1); }`;

const VERTEX_FLOATS = 5;

export class Painter {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const gl = canvas.getContext("webgl2");
    if (!gl) throw new Error(gettext("This browser has no WebGL 2."));
    this.gl = gl;
    const program = gl.createProgram();
    [VERTEX, FRAGMENT].forEach((source, n) => {
      const shader = /** @type {WebGLShader} */ (
        gl.createShader(n ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER)
      );
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    gl.useProgram(program);
    this.matrix = gl.getUniformLocation(program, "matrix");
    this.ink = gl.getUniformLocation(program, "ink");
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 4 * VERTEX_FLOATS, 0);
    gl.vertexAttribPointer(1, 2, gl.FLOAT, false, 4 * VERTEX_FLOATS, 4 * 3);
    gl.enableVertexAttribArray(0);
    gl.enableVertexAttribArray(1);
    gl.enable(gl.DEPTH_TEST);
    // Strips give way to the lines on their edges.
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.polygonOffset(1, 1);
  }

  /** @param {WebGLTexture} texture @param {HTMLCanvasElement} picture */
  load(texture, picture) {
    const { gl } = this;
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, picture);
    gl.generateMipmap(gl.TEXTURE_2D);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
    // Without it, a section seen at a slant blurs to grey.
    const slant = gl.getExtension("EXT_texture_filter_anisotropic");
    if (slant) gl.texParameterf(gl.TEXTURE_2D, slant.TEXTURE_MAX_ANISOTROPY_EXT, 8);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
  }

  /** Clears the canvas. @param {DOMMatrix} matrix from positions to clip space */
  begin(matrix) {
    const { gl } = this;
    gl.viewport(0, 0, gl.canvas.width, gl.canvas.height);
    gl.clearColor(0.957, 0.969, 0.973, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix4fv(this.matrix, false, matrix.toFloat32Array());
  }

  /** @param {number[][]} vertices x, y, z, then the place in the texture
   * @param {WebGLTexture} texture */
  strip(vertices, texture) {
    this.gl.bindTexture(this.gl.TEXTURE_2D, texture);
    this.#draw(this.gl.TRIANGLE_STRIP, vertices.flat(), [0, 0, 0, 0]);
  }

  /** @param {number[][]} points x, y, z @param {number[]} colour red, green, blue, from 0 to 1 */
  line(points, colour) {
    const floats = points.flatMap(([x, y, z]) => [x, y, z, 0, 0]);
    this.#draw(this.gl.LINE_STRIP, floats, [...colour, 1]);
  }

  /** @param {number} mode @param {number[]} floats @param {number[]} ink */
  #draw(mode, floats, ink) {
    const { gl } = this;
    gl.uniform4fv(this.ink, ink);
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(floats), gl.STREAM_DRAW);
    gl.drawArrays(mode, 0, floats.length / VERTEX_FLOATS);
  }
}
