import { useGraphiQL } from "@graphiql/react";
import { useEffect, useRef } from "react";

/** Makes one text of the Headers editor serve every tab, so that a key is pasted once. GraphiQL keeps a text for each. */
export function SharedHeaders() {
  const editor = useGraphiQL((state) => state.headerEditor);
  const tabID = useGraphiQL((state) => state.tabs[state.activeTabIndex]?.id);
  const typed = useRef<string>(undefined);

  useEffect(() => {
    const listener = editor?.onDidChangeModelContent(({ isFlush }) => {
      // A flush is GraphiQL putting another tab's text in, and no edit.
      if (!isFlush) {
        typed.current = editor.getValue();
      }
    });
    return () => listener?.dispose();
  }, [editor]);

  useEffect(() => {
    typed.current ??= editor?.getValue();
    if (editor && typed.current !== undefined && editor.getValue() !== typed.current) {
      editor.setValue(typed.current);
    }
  }, [editor, tabID]);

  return null;
}
