import { useGraphiQL } from "@graphiql/react";
import { useEffect, useState } from "react";

import type { Caller } from "../caller.ts";
import { editedByUser, rememberAsFilled } from "./ownership.ts";
import { lookUpSuggestions, signedOutSuggestions, type Suggestions } from "./suggestions.ts";

/** The headers in the editor's text, or none while it is not JSON. */
function headersIn(text = ""): Record<string, string> {
  try {
    return Object.fromEntries(new Headers(JSON.parse(text) as Record<string, string>));
  } catch {
    return {};
  }
}

/** Fills in the variables of the examples that need ids, unless the user has edited them. */
export function VariableFiller({ caller, signedIn }: { caller: Caller; signedIn: boolean }) {
  const editor = useGraphiQL((state) => state.variableEditor);
  const tabTitle = useGraphiQL((state) => state.tabs[state.activeTabIndex]?.title);
  const lastResponse = useGraphiQL((state) => state.lastResponse);
  const headersText = useGraphiQL((state) => state.tabs[state.activeTabIndex]?.headers);
  const typed = JSON.stringify(headersIn(headersText ?? undefined));
  const hasCredentials = signedIn || "authorization" in headersIn(typed);
  const [found, setFound] = useState<Suggestions>();
  const suggestions = hasCredentials ? found : signedOutSuggestions;

  // An answer in the VerifyEquipment tab may mean that its item is no longer pending.
  const lastVerification = tabTitle === "VerifyEquipment" ? lastResponse : null;
  useEffect(() => {
    let wanted = true;
    if (hasCredentials) {
      void lookUpSuggestions(caller, headersIn(typed)).then((lookedUp) => {
        if (wanted) {
          setFound(lookedUp);
        }
      });
    }
    return () => {
      wanted = false;
    };
  }, [caller, typed, hasCredentials, lastVerification]);

  const suggestion = tabTitle === "WatchProgress" || tabTitle === "VerifyEquipment" ? suggestions?.[tabTitle] : undefined;
  useEffect(() => {
    if (editor && suggestion && !editedByUser(editor.getValue())) {
      rememberAsFilled(suggestion);
      editor.setValue(suggestion);
    }
  }, [editor, tabTitle, suggestion]);

  return null;
}
