import { type JSX, useState } from "react";

import type { Row, SavedPhoto } from "../store/checklist.ts";
import type { Account } from "../store/database.ts";
import { type ItemAt, removePhoto } from "../store/work.ts";
import { useAction } from "../ui/action.ts";
import { Fault } from "../ui/Page.tsx";
import { Sheet } from "../ui/Sheet.tsx";
import { PhotoView } from "./PhotoView.tsx";

/** A photo that counts for the item, with a button that removes it. */
export function SavedPhotoLine({ account, item, photo }: { account: Account; item: ItemAt; photo: SavedPhoto }): JSX.Element {
  const [isAsking, setAsking] = useState(false);
  const { run, busy, failure } = useAction();
  const downloaded = item.row.sentBack?.photos.find(({ id }) => id === photo.photoID);
  function remove(): void {
    setAsking(false);
    run(() => removePhoto(account, item, photo));
  }
  return (
    <>
      <div className="beside shot">
        <PhotoView account={account} kind={photo.kind} fileID={photo.operationID} photoID={photo.photoID} thumbnail={downloaded?.thumbnail} />
        <button type="button" disabled={busy} onClick={() => { setAsking(true); }}>Remove</button>
      </div>
      <Fault>{failure}</Fault>
      {isAsking && (
        <Sheet title="Remove this photo?" onClose={() => { setAsking(false); }}>
          <p>
            {photo.photoID ? "It has been sent. It will no longer count for this item, and a supervisor can still see it." : "It has not been sent, and there is no other copy."}
            {" "}If the item needs such a photo, take another.
          </p>
          <button type="button" className="danger" onClick={remove}>Remove the photo</button>
        </Sheet>
      )}
    </>
  );
}

/** The photos that the reviewer asked to have taken again, so that the technician sees what was wrong with them. */
export function PhotosToRetake({ account, row }: { account: Account; row: Row }): JSX.Element | null {
  const photos = row.sentBack?.photos.filter(({ mustBeRetaken }) => mustBeRetaken) ?? [];
  if (row.result !== "PENDING" || photos.length === 0) {
    return null;
  }
  return (
    <>
      <p>These earlier photos were sent back, and no longer count:</p>
      {photos.map(({ id, kind, thumbnail }) => (
        <div key={id} className="shot"><PhotoView account={account} kind={kind} photoID={id} thumbnail={thumbnail} /></div>
      ))}
    </>
  );
}
