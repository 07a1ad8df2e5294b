/** Cuts off a comment: `#` or `;` after a space. One that opens the text is kept, so `#` can be a value. */
export function withoutTrailingComment(text: string): string {
  const trimmed = text.trim();
  const start = trimmed.search(/\s[#;]/);
  return start < 0 ? trimmed : trimmed.slice(0, start).trimEnd();
}

export function isBlankOrComment(line: string): boolean {
  return /^(?:$|[#;])/.test(line.trimStart());
}
