import type { ComponentChildren, VNode } from "preact";

export interface Key {
  readonly label: string;
  readonly face?: ComponentChildren;
  readonly press: () => void;
}

interface Props {
  readonly label: string;
  readonly onDigit: (digit: string) => void;
  /** The keys on either side of the 0. */
  readonly corners: readonly [Key, Key];
}

/** While it has the focus, the keyboard's digits work too. */
export function Keypad({ label, onDigit, corners: [left, right] }: Props): VNode {
  const digit = (name: string): Key => ({ label: name, press: () => onDigit(name) });
  const keys = [...[..."123456789"].map(digit), left, digit("0"), right];
  return (
    <fieldset
      class="keypad"
      aria-label={label}
      onKeyDown={({ key }) => keys.find((each) => each.label === key)?.press()}
    >
      {keys.map(({ label: name, face = name, press }) => (
        <button key={name} type="button" aria-label={name} onClick={press}>
          {face}
        </button>
      ))}
    </fieldset>
  );
}
