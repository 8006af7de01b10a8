import { type JSX, type ReactNode, useEffect, useRef } from "react";

/** A question that rises from the bottom, where the thumb is. */
export function Sheet({ title, closeLabel = "Cancel", onClose, children }: { title: string; closeLabel?: string; onClose: () => void; children: ReactNode }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <div className="stack">
        <h2 tabIndex={-1} autoFocus>{title}</h2>
        {children}
        <button type="button" onClick={onClose}>{closeLabel}</button>
      </div>
    </dialog>
  );
}
