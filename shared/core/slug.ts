/** Lowercase ASCII words joined by hyphens, as the stricter formats want their names. May be empty. */
export const toSlug = (text: string, longest = Infinity): string =>
  (
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? []
  )
    .join('-')
    .slice(0, longest)
    .replace(/-$/, '');
