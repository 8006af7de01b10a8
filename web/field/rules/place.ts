// The server's rules for a fix, with its arithmetic. The browser tests hold the two to the same verdicts.
import type { Site } from "../store/database.ts";

export interface Point {
  latitude: number;
  longitude: number;
}

export interface Reading extends Point {
  accuracyMeters: number;
}

const earthRadius = 6_371_008.8;
const radians = (degrees: number): number => (degrees * Math.PI) / 180;
const toTenths = (meters: number): number => Math.round(meters * 10) / 10;

export function metersBetween(a: Point, b: Point): number {
  const h = Math.sin(radians(a.latitude - b.latitude) / 2) ** 2
    + Math.cos(radians(a.latitude)) * Math.cos(radians(b.latitude)) * Math.sin(radians(a.longitude - b.longitude) / 2) ** 2;
  return toTenths(2 * earthRadius * Math.asin(Math.sqrt(Math.min(h, 1))));
}

function metersOutside(boundary: Point[], at: Point): number {
  const corners = boundary.map(({ latitude, longitude }) => {
    const east = longitude - at.longitude;
    return { x: radians(east - 360 * Math.round(east / 360)) * Math.cos(radians(at.latitude)) * earthRadius, y: radians(latitude - at.latitude) * earthRadius };
  });
  let [inside, nearest] = [false, Infinity];
  for (const [i, a] of corners.entries()) {
    const b = corners[(i + 1) % corners.length] ?? a;
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    if (a.y > 0 !== b.y > 0 && a.x - (a.y * dx) / dy > 0) {
      inside = !inside;
    }
    const along = Math.min(Math.max(-(a.x * dx + a.y * dy) / (dx * dx + dy * dy), 0), 1);
    nearest = Math.min(nearest, Math.hypot(a.x + along * dx, a.y + along * dy));
  }
  return inside ? 0 : toTenths(nearest);
}

export function length(meters: number): string {
  return meters < 1000 ? `${meters.toLocaleString("en", { maximumFractionDigits: meters < 20 ? 1 : 0 })} m` : `${(meters / 1000).toLocaleString("en", { maximumFractionDigits: 1 })} km`;
}

/** Returns why the server would refuse a fix at the site, and what to do about it. */
export function faultOfFix(fix: Reading, site: Site): string | undefined {
  const { maxAccuracyMeters, radiusMeters } = site.fixRules;
  if (fix.accuracyMeters > maxAccuracyMeters) {
    return `GPS must be within ${length(maxAccuracyMeters)}. Stand under open sky, and wait.`;
  }
  if (site.boundary.length > 0) {
    const outside = metersOutside(site.boundary, fix);
    return outside > fix.accuracyMeters ? `You are ${length(outside)} outside the site's boundary. Go inside it.` : undefined;
  }
  return metersBetween(fix, site) > radiusMeters ? `You must be within ${length(radiusMeters)} of the site. Go closer.` : undefined;
}
