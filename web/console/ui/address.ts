// What a screen shows is kept in its address, so that a link or the back button brings it back.
import { useNavigate, useSearch } from "@tanstack/react-router";

export type Search = Record<string, string | undefined>;

export function useAddress(): [Search, (changes: Search, replace?: boolean) => void] {
  const navigate = useNavigate();
  const search: Search = useSearch({ strict: false });
  return [search, (changes, replace = false) => void navigate({ to: ".", search: { ...search, ...changes }, replace, resetScroll: false })];
}

let navigator = (href: string): void => {
  location.assign(href);
};

export function setNavigator(next: (href: string) => void): void {
  navigator = next;
}

/** Opens a screen, from outside of any. */
export function go(href: string): void {
  navigator(href);
}

/** Has the browser save a file of the server's, or one made here. */
export function download(url: string, name = ""): void {
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
}
