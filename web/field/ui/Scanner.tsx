import { type JSX, useEffect, useRef, useState } from "react";

import { Fault } from "./Page.tsx";
import { Sheet } from "./Sheet.tsx";

declare const BarcodeDetector: new () => { detect: (video: HTMLVideoElement) => Promise<{ rawValue: string }[]> };

export const canScan = (): boolean => "BarcodeDetector" in globalThis;

async function watch(video: HTMLVideoElement, signal: AbortSignal, onCodes: (codes: string[]) => void): Promise<void> {
  const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
  try {
    video.srcObject = stream;
    await video.play();
    for (const detector = new BarcodeDetector(); !signal.aborted; await new Promise((resolve) => setTimeout(resolve, 200))) {
      onCodes((await detector.detect(video)).map(({ rawValue }) => rawValue));
    }
  } finally {
    stream.getTracks().forEach((track) => { track.stop(); });
  }
}

/** A label often has several codes, so the technician picks the serial number from those that were read. */
export function Scanner({ onPick, onClose }: { onPick: (code: string) => void; onClose: () => void }): JSX.Element {
  const video = useRef<HTMLVideoElement>(null);
  const [codes, setCodes] = useState<string[]>([]);
  const [failure, setFailure] = useState<string>();
  useEffect(() => {
    const stop = new AbortController();
    if (video.current) {
      watch(video.current, stop.signal, (read) => { setCodes((known) => [...new Set([...known, ...read])].slice(-4)); })
        .catch(() => { setFailure("The camera cannot be used for scanning. Type the number."); });
    }
    return () => { stop.abort(); };
  }, []);
  return (
    <Sheet title="Point at the barcode" onClose={onClose}>
      <video ref={video} muted playsInline />
      <Fault>{failure}</Fault>
      {codes.map((code) => <button key={code} type="button" className="primary" onClick={() => { onPick(code); }}>Use {code}</button>)}
    </Sheet>
  );
}
