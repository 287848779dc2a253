import type { Farm } from '../model/farm.ts';

/** An error in an entry's options that shows only beside the rest of the farm. */
export interface OptionError {
  /** The option to point at, or the entry itself if it has none of that name. */
  readonly option: string;
  readonly message: string;
}

export interface Checkable<Options> {
  check?(options: Options, farm: Farm, name: string): OptionError | undefined;
}
