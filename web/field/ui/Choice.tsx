import { type JSX, useId } from "react";

interface Props<Value extends string> {
  label: string;
  options: Record<Value, string>;
  value: Value | undefined;
  onChange: (value: Value) => void;
  layout?: "pairs" | "stack";
}

/** Radio buttons, each as large as a thumb. */
export function Choice<Value extends string>({ label, options, value, onChange, layout = "pairs" }: Props<Value>): JSX.Element {
  const name = useId();
  return (
    <fieldset>
      <legend>{label}</legend>
      <div className={layout}>
        {(Object.keys(options) as Value[]).map((option) => (
          <label key={option} className="option">
            <input type="radio" name={name} checked={option === value} onChange={() => { onChange(option); }} />
            {options[option]}
          </label>
        ))}
      </div>
    </fieldset>
  );
}
