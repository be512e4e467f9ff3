// Unsaved work outlives the page: in the tab's storage over a reload, and in a link to another server.
import { finishTyping, type OpenFile, type Source } from "./open-file";

interface Draft {
  source: Source;
  text: string;
}

const key = "lossnet draft";
const inLink = "#draft=";

function draftOf(file: OpenFile): string {
  return JSON.stringify({ source: file.source, text: file.store.text() } satisfies Draft);
}

/** The fragment of a link that opens this draft. A browser sends no fragment to the server. */
export const draftFragment = (file: OpenFile): string => inLink + encodeURIComponent(draftOf(file));

export function keepDraft(file: OpenFile): void {
  let timer: number | undefined;
  const keep = () => {
    try {
      sessionStorage.removeItem(key);
      // An example has no file to return to, so it is kept even if it is unchanged.
      if (file.hasUnsavedWork || file.source.path === undefined) sessionStorage.setItem(key, draftOf(file));
    } catch {
      file.store.announce("The browser cannot keep a copy of this scenario: save it before you reload.");
    }
  };
  file.watch(() => {
    clearTimeout(timer);
    timer = setTimeout(keep, 2000);
  });
  addEventListener("beforeunload", (event) => {
    finishTyping();
    keep();
    // Closing the tab would take its storage with it.
    if (file.hasUnsavedWork) event.preventDefault();
  });
}

function takeDraft(): Draft | undefined {
  try {
    if (!location.hash.startsWith(inLink)) return JSON.parse(sessionStorage.getItem(key) ?? "") as Draft;
    const json = decodeURIComponent(location.hash.slice(inLink.length));
    history.replaceState(null, "", location.pathname + location.search);
    return JSON.parse(json) as Draft;
  } catch {
    return undefined;
  }
}

/** Opens what this tab had open, or else the file that the address names. */
export async function resume(file: OpenFile): Promise<void> {
  const path = new URLSearchParams(location.search).get("file");
  const draft = takeDraft();
  if (draft) {
    file.show(draft.source);
    if (draft.text !== draft.source.text) file.store.setText(draft.text);
    if (file.hasUnsavedWork) file.store.announce(`Restored your unsaved changes to ${draft.source.name}.`);
  }
  if (path !== null && path !== draft?.source.path && (await file.mayLeave())) await file.load(path);
}
