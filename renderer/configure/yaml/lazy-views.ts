import { lazily } from '../../ui/lazily.tsx';

// These views are loaded on demand, since CodeMirror is as large as the rest of the UI.
export const Comparison = lazily(() => import('./comparison-view.tsx'));
export const Editor = lazily(() => import('./editor-view.tsx'));
