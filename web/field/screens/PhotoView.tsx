import { useLiveQuery } from "dexie-react-hooks";
import { type JSX, useEffect, useEffectEvent, useRef, useState } from "react";

import { FieldPhotoDocument, type PhotoKind } from "../api/generated/graphql.ts";
import { download } from "../api/request.ts";
import { ask } from "../store/account.ts";
import { type Account, db } from "../store/database.ts";
import { Sheet } from "../ui/Sheet.tsx";
import { photoKinds } from "../ui/words.ts";

interface Props {
  account: Account;
  kind: PhotoKind;
  /** Its file on the phone, which is deleted once the server has it. */
  fileID?: string;
  /** The server's id for it. */
  photoID?: string;
  /** A small copy that was downloaded. */
  thumbnail?: Blob;
}

function Picture({ file, description }: { file: Blob; description: string }): JSX.Element {
  const image = useRef<HTMLImageElement>(null);
  useEffect(() => {
    const url = URL.createObjectURL(file);
    image.current?.setAttribute("src", url);
    return () => { URL.revokeObjectURL(url); };
  }, [file]);
  return <img ref={image} alt={description} />;
}

async function fetchPhoto(account: Account, id: string): Promise<Blob | undefined> {
  const [photo] = (await ask(account, FieldPhotoDocument, () => ({ id }))).photos.nodes;
  return photo && download(photo.link.url);
}

/** Shows the server's copy. Until that comes, or if it cannot, it shows the thumbnail. */
function SentPhoto({ account, photoID, thumbnail }: Pick<Props, "account" | "thumbnail"> & { photoID: string }): JSX.Element {
  const [fetched, setFetched] = useState<{ file?: Blob }>();
  const load = useEffectEvent(() => fetchPhoto(account, photoID).catch(() => undefined));
  useEffect(() => { void load().then((file) => { setFetched({ file }); }); }, []);
  const shown = fetched?.file ?? thumbnail;
  return (
    <>
      {shown && <Picture file={shown} description="The photo" />}
      {!fetched && <p role="status">Fetching the photo…</p>}
      {fetched && !fetched.file && <p className="notice warn">This photo has been sent. Seeing it in full size needs a signal.</p>}
    </>
  );
}

/** A photo's thumbnail, which opens the photo. */
export function PhotoView({ account, kind, fileID, photoID, thumbnail }: Props): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const onPhone = useLiveQuery(() => db.photos.get(fileID ?? ""), [fileID]);
  const small = onPhone?.thumbnail ?? thumbnail;
  return (
    <>
      <button type="button" className="preview" onClick={() => { setOpen(true); }}>
        {small && <Picture file={small} description="Your photo" />}
        View
      </button>
      {isOpen && (
        <Sheet title={photoKinds[kind]} closeLabel="Close" onClose={() => { setOpen(false); }}>
          {onPhone?.thumbnail && <Picture file={onPhone.file} description="The photo" />}
          {onPhone && !onPhone.thumbnail && <p>This browser cannot show a photo of this format. It can be seen here once it has been sent.</p>}
          {!onPhone && photoID && <SentPhoto account={account} photoID={photoID} thumbnail={thumbnail} />}
        </Sheet>
      )}
    </>
  );
}
