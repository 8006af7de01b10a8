import "leaflet/dist/leaflet.css";
import "./map.css";

import L from "leaflet";
import { type ReactNode, useEffect, useRef } from "react";

import { useInstallation } from "../../api/installation.ts";
import { go } from "../address.ts";
import { graticule } from "./graticule.ts";

interface Point {
  latitude: number;
  longitude: number;
}

export interface MapSite extends Point {
  label: string;
  href?: string;
  /** Where a fix must be: inside the boundary if there is one, and else within the radius. */
  radiusMeters?: number;
  boundary?: Point[];
}

export interface MapFix extends Point {
  accuracyMeters: number;
}

const [siteColor, fixColor] = ["#4263eb", "#e8590c"];

const at = ({ latitude, longitude }: Point): L.LatLng => L.latLng(latitude, longitude);

/** Leaflet takes a string for HTML. */
const asText = (text: string): HTMLElement => Object.assign(document.createElement("span"), { textContent: text });

function draw(map: L.Map, sites: MapSite[], fixes: MapFix[]): void {
  const bounds = L.latLngBounds([...sites, ...fixes].map(at));
  const area = { color: siteColor, weight: 1.5, fillOpacity: 0.08, interactive: false };
  const layers = sites.flatMap(({ boundary = [], radiusMeters, href, ...site }): L.Layer[] => {
    const marker = L.circleMarker(at(site), { radius: 5, color: "#fff", weight: 1, fillColor: siteColor, fillOpacity: 1 }).bindTooltip(asText(site.label));
    if (href) {
      marker.on("click", () => { go(href); });
    }
    if (boundary.length > 0) {
      bounds.extend(L.latLngBounds(boundary.map(at)));
      return [L.polygon(boundary.map(at), area), marker];
    }
    bounds.extend(at(site).toBounds(2 * (radiusMeters ?? 0)));
    return radiusMeters ? [L.circle(at(site), { ...area, radius: radiusMeters }), marker] : [marker];
  });
  for (const fix of fixes) {
    layers.push(L.circle(at(fix), { ...area, color: fixColor, radius: fix.accuracyMeters }), L.circleMarker(at(fix), { radius: 4, stroke: false, fillColor: fixColor, fillOpacity: 1 }).bindTooltip("Where it was recorded"));
  }
  map.fitBounds(bounds.isValid() ? bounds : L.latLngBounds([-50, -120], [60, 140]), { padding: [20, 20], maxZoom: 17, animate: false });
  layers.forEach((layer) => layer.addTo(map));
}

/** Sites and fixes on a grid of latitude and longitude, under any tiles that the installation has. */
export function SiteMap({ sites, fixes = [], height = 320 }: { sites: MapSite[]; fixes?: MapFix[]; height?: number }): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const { url, attribution } = useInstallation()?.mapTiles ?? {};
  const content = JSON.stringify([sites, fixes]); // The same places in new arrays must not reset the view.
  useEffect(() => {
    if (!element.current) {
      return;
    }
    const map = L.map(element.current, { attributionControl: false, scrollWheelZoom: false, zoomAnimation: false, fadeAnimation: false, maxZoom: 19, zoomSnap: 0.25 });
    graticule().addTo(map);
    L.control.scale({ imperial: false }).addTo(map);
    if (url) {
      L.tileLayer(url, { maxZoom: 19, zIndex: 2, referrerPolicy: "origin" }).addTo(map);
      L.control.attribution({ prefix: false }).addAttribution(asText(attribution ?? "").innerHTML).addTo(map);
    }
    draw(map, ...(JSON.parse(content) as [MapSite[], MapFix[]]));
    return () => void map.remove();
  }, [content, url, attribution]);
  return <div ref={element} className="site-map" role="group" aria-label="Map" style={{ height }} />;
}
