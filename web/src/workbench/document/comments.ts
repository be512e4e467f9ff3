// Finds comments by skipping strings, which works on a file that does not parse, too.

const stringOrComment = /"""(?:\\[^]|[^\\])*?"{3,5}|'''[^]*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|(#[^\r\n]*)/g;

export function commentsIn(text: string): { text: string; start: number }[] {
  const found = [];
  if (text.includes("#")) {
    for (const match of text.matchAll(stringOrComment)) {
      if (match[1]) found.push({ text: match[1], start: match.index });
    }
  }
  return found;
}

/** The comments of `before` that `after` lacks. One that stood twice must still stand twice. */
export function missingComments(before: string, after: string): string[] {
  const wordings = (text: string): string[] => commentsIn(text).map((comment) => comment.text.trimEnd());
  const left = new Map<string, number>();
  for (const comment of wordings(after)) left.set(comment, (left.get(comment) ?? 0) + 1);
  return wordings(before).filter((comment) => {
    const count = left.get(comment) ?? 0;
    left.set(comment, count - 1);
    return count <= 0;
  });
}
