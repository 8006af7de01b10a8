// The server's rules for a photo's file.
import type { Photo } from "../store/database.ts";

const [mostBytes, mostPixels, mostHEICPixels, thumbnailWidth] = [25 * 2 ** 20, 110e6, 56e6, 240];

/** What is wrong with a file, in words for the technician. */
export class BadPhoto extends Error {}

const readable = /^(\xff\xd8\xff|\x89PNG|RIFF.{4}WEBP)/s;
const heic = /^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s;

/** A browser draws as much of a JPEG as there is. Its end is looked for after the headers, which may hold a whole thumbnail. */
function isCutShort(jpeg: DataView): boolean {
  let at = 2;
  while (at + 4 <= jpeg.byteLength && jpeg.getUint16(at) !== 0xffda) {
    at += jpeg.getUint16(at) === 0xffff ? 1 : 2 + jpeg.getUint16(at + 2);
  }
  while (at + 2 <= jpeg.byteLength && jpeg.getUint16(at) !== 0xffd9) {
    at++;
  }
  return at + 2 > jpeg.byteLength;
}

/** Returns the largest size that a HEIC file's first `ispe` boxes state. */
function pixelsOf(heic: DataView): number {
  let most = 0;
  for (let at = 4; at + 16 <= Math.min(heic.byteLength, 8192); at++) {
    if (heic.getUint32(at) === 0x69737065 && heic.getUint32(at - 4) === 20) {
      most = Math.max(most, heic.getUint32(at + 8) * heic.getUint32(at + 12));
    }
  }
  return most;
}

async function thumbnailOf(file: Blob): Promise<Blob | undefined> {
  const image = new Image();
  image.src = URL.createObjectURL(file);
  try {
    await new Promise((resolve, reject) => Object.assign(image, { onload: resolve, onerror: reject }));
    if (image.naturalWidth * image.naturalHeight > mostPixels) {
      throw new BadPhoto("That photo has more than 110 megapixels. Choose a smaller size in the camera.");
    }
    const scale = thumbnailWidth / Math.max(image.naturalWidth, image.naturalHeight);
    const canvas = Object.assign(document.createElement("canvas"), { width: Math.ceil(image.naturalWidth * scale), height: Math.ceil(image.naturalHeight * scale) });
    canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
    return await new Promise((resolve) => { canvas.toBlob((blob) => { resolve(blob ?? undefined); }, "image/jpeg", 0.7); });
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

/** Keeps the camera's bytes as they are: the server checks their metadata against the fix. */
export async function photoFrom(taken: File): Promise<Photo> {
  if (taken.size > mostBytes) {
    throw new BadPhoto("That photo is larger than 25 MiB. Choose a smaller size in the camera.");
  }
  const bytes = await taken.arrayBuffer(); // The camera's own file is temporary.
  const start = String.fromCharCode(...new Uint8Array(bytes.slice(0, 12)));
  if (!readable.test(start) && !heic.test(start)) {
    throw new BadPhoto("That is not a JPEG, HEIC, PNG or WebP photo.");
  }
  if (start.startsWith("\xff") && isCutShort(new DataView(bytes))) {
    throw new BadPhoto("That photo is damaged. Take it again.");
  }
  if (heic.test(start) && pixelsOf(new DataView(bytes)) > mostHEICPixels) {
    throw new BadPhoto("That photo has more than 56 megapixels. Choose a smaller size in the camera.");
  }
  const file = new Blob([bytes]);
  const thumbnail = await thumbnailOf(file).catch((error: unknown) => {
    if (error instanceof BadPhoto || !heic.test(start)) { // Few browsers can draw HEIC.
      throw error instanceof BadPhoto ? error : new BadPhoto("That photo is damaged. Take it again.");
    }
    return undefined;
  });
  return { id: crypto.randomUUID(), file, thumbnail };
}
