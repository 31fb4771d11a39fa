import assert from "node:assert/strict";
import { test } from "node:test";

import { findPixels, useBrowser } from "./browser.js";

const open = useBrowser();
const link = (visit) => new URL(visit.page.url()).hash;

/** Between the side panels and below the lesson's text. The background and the grid are dark and grey. */
const isDrawn = (color, x, y) =>
  x > 240 && x < 970 && y > 200 && y < 500 && Math.max(...color) - Math.min(...color) > 40;

test("every scene of the gallery draws, and has a link of its own", async (t) => {
  const visit = await open(t);
  await visit.settle();
  const links = [];
  while (!links.includes(link(visit))) {
    links.push(link(visit));
    const drawn = findPixels(await visit.picture(`gallery/${link(visit).slice(1)}`), isDrawn);
    assert(drawn.count > 100, `${link(visit)} has ${drawn.count} coloured pixels`);
    assert.equal(await visit.announcement(), "", link(visit));
    await visit.press("PageDown");
  }
  assert(links.length >= 30 && links[0] === "#loft" && links.includes("#solid"), links.join(" "));
});

test("a link opens its lesson, Back returns to it, and a wrong one says so", async (t) => {
  const visit = await open(t, "#de-boor");
  await visit.settle();
  assert.match(await visit.page.title(), /^De Boor's construction/);
  await visit.press("PageDown");
  assert.equal(link(visit), "#derivatives");
  await visit.page.goBack();
  await visit.settle();
  assert.match(await visit.page.title(), /^De Boor's construction/);

  await visit.page.evaluate(() => (location.hash = "nothing"));
  await visit.settle();
  assert.match(await visit.announcement(), /no scene called "nothing"/);
  assert.equal(link(visit), "#loft");
});
