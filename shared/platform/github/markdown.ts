/** For text from anyone's files: in code, GitHub reads no Markdown, mentions nobody and makes no link. */
export const toInlineCode = (text: string): string => `\`${text.replace(/[`\s\p{Cc}]+/gu, ' ')}\``;
