/**
 * Whether a commit's author, such as "First Last <user@example.org>", goes by one of these names. A name may be
 * the author's name, the address, or the part of that before the `@`, in any case.
 */
export function isAuthorAmong(who: string, names: readonly string[]): boolean {
  const open = who.endsWith('>') ? who.lastIndexOf('<') : -1;
  const [name, address] = open < 0 ? [who, who] : [who.slice(0, open).trim(), who.slice(open + 1, -1)];
  const forms = [name, address, address.split('@', 1)[0]].map((form) => form?.toLowerCase());
  return names.some((each) => each !== '' && forms.includes(each.toLowerCase()));
}
