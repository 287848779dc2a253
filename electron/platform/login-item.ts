/** Whether the app starts when the user logs in. The system keeps that, since the user can change it there too. */
export interface LoginItem {
  isOn(): boolean;
  turn(on: boolean): void;
}

export interface Command {
  readonly program: string;
  readonly args: string[];
}
