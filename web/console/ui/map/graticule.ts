import L from "leaflet";

class Graticule extends L.GridLayer {
  protected override createTile({ x, y, z }: L.Coords): HTMLElement {
    const { lat, lng } = this._map.unproject(L.point(x, y).scaleBy(this.getTileSize()), z).wrap();
    const digits = Math.max(1, Math.floor(z / 4));
    const text = `${Math.abs(lat).toFixed(digits)}°${lat < 0 ? "S" : "N"} ${Math.abs(lng).toFixed(digits)}°${lng < 0 ? "W" : "E"}`;
    return Object.assign(document.createElement("div"), { className: "graticule", textContent: text, ariaHidden: "true" });
  }
}

/** A grid whose corners say where they are, so that a map needs no tile server. */
export const graticule = (): L.GridLayer => new Graticule();
