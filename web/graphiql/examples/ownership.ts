const storageKey = "teleops:filledVariables";
// More than one for each example, since GraphiQL saves its tabs a moment late and may bring back an earlier text.
const remembered = 50;

// Prettify changes only the spacing.
const withoutSpacing = (text: string) => text.replace(/\s/g, "");

function filledTexts(): string[] {
  return JSON.parse(sessionStorage.getItem(storageKey) ?? "[]") as string[];
}

/** Whether variables hold anything that the page did not put there. */
export function editedByUser(variables: string): boolean {
  return !["", ...filledTexts()].includes(withoutSpacing(variables));
}

export function rememberAsFilled(variables: string): void {
  const texts = new Set([withoutSpacing(variables), ...filledTexts()]);
  sessionStorage.setItem(storageKey, JSON.stringify([...texts].slice(0, remembered)));
}
