import { type JSX, useEffect, useEffectEvent, useRef, useState } from "react";

import type { FixInput, PhotoKind } from "../api/generated/graphql.ts";
import { photosNeeded } from "../rules/finding.ts";
import { BadPhoto, photoFrom } from "../rules/photo.ts";
import type { Account, Draft, Photo } from "../store/database.ts";
import type { ItemAt } from "../store/work.ts";
import { Fault } from "../ui/Page.tsx";
import { count, photoKinds } from "../ui/words.ts";
import { PhotoView } from "./PhotoView.tsx";
import { PhotosToRetake, SavedPhotoLine } from "./SavedPhotos.tsx";

interface Props {
  account: Account;
  item: ItemAt;
  draft: Draft;
  locate: () => FixInput | undefined;
  onChange: (changes: Pick<Draft, "photos">, files: { added?: Photo; removedID?: string }) => void;
  /** The photo that is being read, which the form must wait for. */
  shot?: Shot;
  setShot: (shot?: Shot) => void;
}

export interface Shot {
  file: File;
  kind: PhotoKind;
  fix: FixInput;
}

export function Photos({ account, item, draft, locate, onChange, shot, setShot }: Props): JSX.Element {
  const { row } = item;
  // The page hears no GPS while the camera covers it, so the fix is the one from when the camera was opened.
  const opened = useRef<FixInput>(undefined);
  const [failure, setFailure] = useState<string>();
  const add = useEffectEvent((added: Photo, { kind, fix }: Shot) => { onChange({ photos: [...draft.photos, { id: added.id, kind, fix }] }, { added }); });
  useEffect(() => {
    if (shot) {
      photoFrom(shot.file)
        .then((photo) => { add(photo, shot); }, (error: unknown) => { setFailure(error instanceof BadPhoto ? error.message : "That photo cannot be read. Take it again."); })
        .finally(() => { setShot(undefined); });
    }
  }, [shot, setShot]);

  function taken(kind: PhotoKind, input: HTMLInputElement): void {
    const [file] = input.files ?? [];
    const fix = opened.current ?? locate();
    [input.value, opened.current] = ["", undefined];
    setFailure(file && !fix ? "A photo needs a good GPS fix at the site." : undefined);
    setShot(file && fix && { file, kind, fix });
  }

  const needed = photosNeeded(row, draft.result);
  const usual: PhotoKind = draft.result === "FOUND" ? "EQUIPMENT_FOUND" : "NOT_FOUND_AREA";
  const damage: PhotoKind[] = draft.result === "FOUND" && draft.condition && draft.condition !== "GOOD" ? ["EQUIPMENT_CONDITION"] : [];
  const isReady = locate() !== undefined && !shot;
  return (
    <fieldset className="stack" aria-busy={Boolean(shot)}>
      <legend>Photos</legend>
      {[...new Set([...needed, usual, ...damage, ...[...row.photos, ...draft.photos].map(({ kind }) => kind)])].map((kind) => {
        const fresh = draft.photos.filter((photo) => photo.kind === kind);
        const saved = row.photos.filter((photo) => photo.kind === kind);
        const total = fresh.length + saved.length;
        return (
          <div key={kind} className="stack">
            <label className={`button camera ${total === 0 && needed.includes(kind) ? "needed" : ""}`} aria-disabled={!isReady}>
              <span>{photoKinds[kind]}</span>
              <small>{total > 0 ? `✓ ${count(total, "photo")}. Take another` : needed.includes(kind) ? "Take a photo (needed)" : "Take a photo (optional)"}</small>
              <input type="file" accept="image/*" capture="environment" onChange={({ target }) => { taken(kind, target); }}
                onClick={(event) => { opened.current = locate(); if (!isReady) { event.preventDefault(); } }} />
            </label>
            {saved.map((photo) => <SavedPhotoLine key={photo.operationID ?? photo.photoID} account={account} item={item} photo={photo} />)}
            {fresh.map(({ id }) => (
              <div key={id} className="beside shot">
                <PhotoView account={account} kind={kind} fileID={id} />
                <button type="button" onClick={() => { onChange({ photos: draft.photos.filter((photo) => photo.id !== id) }, { removedID: id }); }}>Remove</button>
              </div>
            ))}
          </div>
        );
      })}
      <Fault>{failure}</Fault>
      <PhotosToRetake account={account} row={row} />
    </fieldset>
  );
}
