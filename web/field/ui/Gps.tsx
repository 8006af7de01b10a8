import { type JSX, useEffect, useState } from "react";

import type { FixInput } from "../api/generated/graphql.ts";
import { faultOfFix, length, metersBetween, type Reading } from "../rules/place.ts";
import type { Site } from "../store/database.ts";

export interface Position {
  reading?: Reading;
  denied?: boolean;
}

// A phone that stands still may report nothing new, so it is asked again. An old reading may be from the last site.
const [askAgainAfter, staleAfter] = [15_000, 60_000];

export function usePosition(): Position {
  const [position, setPosition] = useState<Position>({});
  useEffect(() => {
    let [heardAt, askedAt] = [Date.now(), 0];
    let watch = 0;
    function ask(): void {
      navigator.geolocation.clearWatch(watch);
      askedAt = Date.now();
      watch = navigator.geolocation.watchPosition(
        ({ coords: { latitude, longitude, accuracy } }) => {
          heardAt = Date.now();
          setPosition({ reading: { latitude, longitude, accuracyMeters: Math.ceil(accuracy * 10) / 10 } });
        },
        (error) => { setPosition((last) => (error.code === error.PERMISSION_DENIED ? { denied: true } : last)); },
        { enableHighAccuracy: true, maximumAge: 0 },
      );
    }
    function check(): void {
      if (Date.now() - heardAt > staleAfter) {
        setPosition((last) => (last.reading ? {} : last));
      }
      if (Date.now() - Math.max(heardAt, askedAt) > askAgainAfter) {
        ask();
      }
    }
    ask();
    const timer = setInterval(check, 1000);
    return () => {
      clearInterval(timer);
      navigator.geolocation.clearWatch(watch);
    };
  }, []);
  return position;
}

/** Returns why nothing can be captured at the site now. */
export function faultOfPosition({ reading, denied }: Position, site: Site): string | undefined {
  if (denied) {
    return "Location is blocked. Allow it for this app in the phone's settings.";
  }
  return reading ? faultOfFix(reading, site) : "Waiting for GPS. Check that location is on.";
}

/** Returns a fix that the server will take, if there is one. */
export function fixAt(position: Position, site: Site): FixInput | undefined {
  return position.reading && !faultOfPosition(position, site) ? { ...position.reading, capturedAt: new Date().toISOString() } : undefined;
}

export function Gps({ position, site }: { position: Position; site: Site }): JSX.Element {
  const { reading } = position;
  const fault = faultOfPosition(position, site);
  return (
    <div className={`notice gps ${fault ? "warn" : "good"}`}>
      {reading && <b>{fault ? "" : "✓ "}GPS ±{length(reading.accuracyMeters)} · {length(metersBetween(reading, site))} from the site</b>}
      <span aria-live="polite">{fault}</span>
    </div>
  );
}
