import type { WrittenStep } from '../../sdk/factory.ts';

/** The files of a project's default branch. */
export interface ProjectFiles {
  /** The names of the files in the project's top folder. */
  readonly names: ReadonlySet<string>;
  /** The paths of the project's files, at any depth. */
  paths(): Promise<string[]>;
  /** Empty for a file that is missing or too large. */
  read(path: string): Promise<string>;
}

/** How to build a project, as `farm.yaml` would have it. */
export interface Recipe {
  readonly tools?: Record<string, string>;
  /** The steps that follow the checkout. */
  readonly steps?: WrittenStep[];
  /** The factory's steps run after `steps`. */
  readonly factory?: Record<string, unknown>;
}

export interface Kind {
  readonly label: string;
  /** The files, any of which shows that a project is of this kind. */
  readonly markerFiles: string[];
  recipe(files: ProjectFiles, markerFile: string): Recipe | Promise<Recipe>;
}
