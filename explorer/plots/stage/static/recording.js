// A stand-in for a canvas's context, which records as SVG what the stage paints.

import { escaped } from "./chart.js";

// A saved picture has these colours in either theme.
export const ON_PAPER = { ink: "#1d2330", muted: "#535c6b", line: "#d3d8e0", paper: "#ffffff" };

const short = (number) => +number.toFixed(2);

export function textWidth(text, font) {
  const context = new OffscreenCanvas(1, 1).getContext("2d");
  context.font = font;
  return context.measureText(text).width;
}

export class SvgContext {
  markup = "";
  globalAlpha = 1;
  lineWidth = 1;
  lineCap = "butt";
  #path = "";
  #dashes = [];

  beginPath() {
    this.#path = "";
  }

  moveTo(x, y) {
    this.#path += `M${short(x)} ${short(y)}`;
  }

  lineTo(x, y) {
    this.#path += `${this.#path ? "L" : "M"}${short(x)} ${short(y)}`;
  }

  closePath() {
    this.#path += "Z";
  }

  // Only whole circles are painted.
  arc(x, y, radius) {
    const half = (way) => `a${short(radius)} ${short(radius)} 0 1 0 ${short(2 * way * radius)} 0`;
    this.#path += `M${short(x - radius)} ${short(y)}${half(1)}${half(-1)}`;
  }

  setLineDash(dashes) {
    this.#dashes = dashes;
  }

  #add(tag, attributes, content = "") {
    const opacity = this.globalAlpha < 1 ? ` opacity="${this.globalAlpha}"` : "";
    this.markup += `<${tag} ${attributes}${opacity}>${content}</${tag}>`;
  }

  #pen() {
    const dashes = this.#dashes.length ? ` stroke-dasharray="${this.#dashes.join(" ")}"` : "";
    return `fill="none" stroke="${this.strokeStyle}" stroke-width="${short(this.lineWidth)}" stroke-linejoin="round" stroke-linecap="${this.lineCap}"${dashes}`;
  }

  fill() {
    if (this.#path) this.#add("path", `d="${this.#path}" fill="${this.fillStyle}"`);
  }

  stroke() {
    if (this.#path) this.#add("path", `d="${this.#path}" ${this.#pen()}`);
  }

  measureText(text) {
    return { width: textWidth(text, this.font) };
  }

  // Text is centred on its place.
  #write(text, x, y, paint) {
    this.#add(
      "text",
      `x="${short(x)}" y="${short(y)}" text-anchor="middle" font-size="${short(parseFloat(this.font))}" ${paint}`,
      escaped(text),
    );
  }

  fillText(text, x, y) {
    this.#write(text, x, y, `fill="${this.fillStyle}"`);
  }

  strokeText(text, x, y) {
    this.#write(text, x, y, this.#pen());
  }

  drawImage(canvas, x, y, width, height) {
    this.#add(
      "image",
      `href="${canvas.toDataURL()}" x="${x}" y="${y}" width="${width}" height="${height}"`,
    );
  }

  addGroup(other, opacity) {
    this.markup += `<g opacity="${opacity}">${other.markup}</g>`;
  }
}
