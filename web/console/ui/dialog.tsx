// There is one dialog, above the screens, so that it outlasts the button that opened it.
import { Modal } from "@mantine/core";
import { type ReactNode, useSyncExternalStore } from "react";

interface Dialog {
  title: string;
  content: ReactNode;
  wide?: boolean;
}

let state: { dialog?: Dialog; opened: boolean; number: number } = { opened: false, number: 0 };
let redraw: (() => void) | undefined;

export function openDialog(dialog: Dialog): void {
  state = { dialog, opened: true, number: state.number + 1 };
  redraw?.();
}

export function closeDialog(): void {
  state = { ...state, opened: false };
  redraw?.();
}

function subscribe(listener: () => void): () => void {
  redraw = listener;
  return () => (redraw = undefined);
}

export function DialogHost(): ReactNode {
  const { dialog, opened, number } = useSyncExternalStore(subscribe, () => state);
  return (
    <Modal opened={opened} onClose={closeDialog} title={dialog?.title} size={dialog?.wide ? 760 : 500} closeOnClickOutside={false} transitionProps={{ duration: 80 }} styles={{ title: { fontWeight: 600, fontSize: "1rem" } }}>
      <div key={number}>{dialog?.content}</div>
    </Modal>
  );
}
