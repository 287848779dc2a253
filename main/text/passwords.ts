// Over HTTP a token often stands where the user's name would. People also paste passwords that hold "/" or "@".
const CREDENTIALS = [/(?<=\bhttps?:\/\/)[^/\s]+(?=@)/gi, /(?<=\w:\/\/[^/\s:@[]+:)(?!\d+\/)\S+(?=@)/g];

/** Hides the credentials in every URL of a text. */
export function withoutPasswords(text: string, mask: (secret: string) => string = () => '***'): string {
  return CREDENTIALS.reduce((masked, pattern) => masked.replace(pattern, mask), text);
}
