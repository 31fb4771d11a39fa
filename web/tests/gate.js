// A scene whose place on the screen a test can find, by a colour that the viewer uses for nothing else.

import { findPixels } from "./browser.js";

/** Three sides of a rectangle, 40 wide and 20 high, from its lower left corner. */
export const GATE = {
  version: 1,
  units: "mm",
  curves: [
    {
      type: "polyline",
      name: "Gate",
      style: { color: "#ff00ff", width: 3 },
      points: [
        [0, 0],
        [0, 20],
        [40, 20],
        [40, 0],
      ],
    },
  ],
};

export const isGate = ([red, green, blue]) => red > 200 && green < 90 && blue > 200;

/** The box around the gate, on the screen. */
export async function findGate(visit, screenshot) {
  return findPixels(await visit.picture(screenshot), isGate);
}

export async function openGate(visit) {
  await visit.drop(await visit.file("gate.json", JSON.stringify(GATE)));
  return findGate(visit);
}

/** The gate's points in a downloaded scene file. */
export function pointsIn({ content }) {
  return JSON.parse(content).curves[0].points.map(([x, y]) => [x, y]);
}
