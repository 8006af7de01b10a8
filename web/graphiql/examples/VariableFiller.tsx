import { useGraphiQL } from "@graphiql/react";
import { useEffect, useState } from "react";

import type { Account } from "../../api/account.ts";
import { editedByUser, rememberAsFilled } from "./ownership.ts";
import { lookUpSuggestions, signedOutSuggestions } from "./suggestions.ts";

/** Fills in the variables of the examples that need ids, unless the user has edited them. */
export function VariableFiller({ account, signedIn }: { account: Account; signedIn: boolean }) {
  const editor = useGraphiQL((state) => state.variableEditor);
  const tabTitle = useGraphiQL((state) => state.tabs[state.activeTabIndex]?.title);
  const lastResponse = useGraphiQL((state) => state.lastResponse);
  const [suggestions, setSuggestions] = useState(signedIn ? undefined : signedOutSuggestions);

  // An answer in the VerifyEquipment tab may mean that its item is no longer pending.
  const lastVerification = tabTitle === "VerifyEquipment" ? lastResponse : null;
  useEffect(() => {
    let wanted = true;
    if (signedIn) {
      void lookUpSuggestions(account).then((found) => {
        if (wanted) {
          setSuggestions(found);
        }
      });
    }
    return () => {
      wanted = false;
    };
  }, [account, signedIn, lastVerification]);

  const suggestion = tabTitle === "WatchProgress" || tabTitle === "VerifyEquipment" ? suggestions?.[tabTitle] : undefined;
  useEffect(() => {
    if (editor && suggestion && !editedByUser(editor.getValue())) {
      rememberAsFilled(suggestion);
      editor.setValue(suggestion);
    }
  }, [editor, tabTitle, suggestion]);

  return null;
}
