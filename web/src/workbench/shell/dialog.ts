// Modal questions, in the browser's own dialogs.
import { button } from "../../ui/controls";
import { type Child, html } from "../../ui/dom";

/** Shows a dialog, which leaves the page when it is closed. */
export function showDialog(title: string, ...body: Child[]): HTMLDialogElement {
  const dialog = html("dialog", { class: "shell-dialog", "aria-label": title }, html("h2", {}, title), ...body);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

interface Question<Answer> {
  /** The first is what Enter gives, so it must be safe. */
  answers: readonly Answer[];
  /** The button that gives no answer, as Escape does. Empty for none. */
  dismiss?: string;
  /** Acts on the answer. If it throws, the dialog shows why and stays open. */
  act?: (answer: Answer) => Promise<void> | void;
}

/** Gives the chosen answer, or nothing if the dialog was dismissed. */
export function ask<Answer extends string>(
  title: string,
  body: Child[],
  { answers, dismiss = "Cancel", act }: Question<Answer>,
): Promise<Answer | undefined> {
  const buttons = answers.map((answer, i) => html("button", i === 0 ? { class: "shell-primary" } : {}, answer));
  const cancel = button(dismiss, () => dialog.close());
  const fault = html("p", { class: "shell-fault", role: "alert" });
  const form = html("form", {}, ...body, fault, html("div", { class: "shell-answers" }, ...buttons, dismiss && cancel));
  const dialog = showDialog(title, form);
  (form.querySelector("input") ?? buttons[0] ?? cancel).focus();
  return new Promise((resolve) => {
    let acting: Promise<Answer | undefined> | undefined;
    const submit = async (answer: Answer) => {
      try {
        fault.replaceChildren();
        await act?.(answer);
        return answer;
      } catch (error) {
        fault.textContent = messageOf(error);
        return undefined;
      }
    };
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const answer = answers[buttons.findIndex((candidate) => candidate === event.submitter)];
      if (acting || answer === undefined) return;
      acting = submit(answer);
      form.ariaBusy = "true";
      void acting.then((accepted) => {
        form.ariaBusy = null;
        if (accepted) dialog.close();
        else acting = undefined;
      });
    });
    dialog.addEventListener("close", () => resolve(acting));
  });
}

export async function tell(title: string, ...body: Child[]): Promise<void> {
  await ask(title, body, { answers: [], dismiss: "Close" });
}

/** Runs what the user asked for, and says under `title` why it failed. */
export async function attempt(title: string, action: () => Promise<unknown>): Promise<void> {
  try {
    await action();
  } catch (error) {
    await tell(title, paragraph(messageOf(error)));
  }
}

export const paragraph = (text: string): HTMLElement => html("p", {}, text);
export const list = (items: string[]): HTMLElement =>
  html("ul", { class: "shell-list" }, ...items.map((item) => html("li", {}, item)));

export function field(label: string, control: HTMLElement, hint?: string): HTMLElement {
  return html(
    "div",
    { class: "shell-field" },
    html("label", {}, html("span", {}, label), control),
    hint && html("small", {}, hint),
  );
}
