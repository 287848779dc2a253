/** Windows drops dots and spaces at the end of a name, and has no file with one of these characters. */
const NOT_ON_WINDOWS = /^[. ]*$|[\\:<>"|?*]|[^ -\uffff]/;

/** Whether a name from another machine is a valid file name here, and cannot lead out of its folder. */
export function isFileName(name: string, os = process.platform): boolean {
  return !(os === 'win32' ? NOT_ON_WINDOWS : /^\.{0,2}$/).test(name);
}
