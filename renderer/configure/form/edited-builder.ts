import { createContext } from 'react';

/** The name of the builder whose form is open, so that it is not offered as one of its own needs. */
export const EditedBuilderContext = createContext<string | undefined>(undefined);
