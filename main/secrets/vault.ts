/** Where `headrace secret set` keeps values. */
export interface Vault {
  /** The names of the stored secrets, sorted. */
  names(): Promise<string[]>;
  get(name: string): Promise<string | undefined>;
  set(name: string, value: string): Promise<void>;
  /** Moves a value to another name, if there is one. That needs no keychain. */
  rename(from: string, to: string): Promise<void>;
  /** Gives false if no secret had this name. */
  remove(name: string): Promise<boolean>;
}
