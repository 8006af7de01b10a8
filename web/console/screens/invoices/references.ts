// One transfer must not be counted twice. Every form that records or confirms money asks the server to refuse a
// reference that it has seen before, and lets the person overrule that by ticking a box.

export const refusingRepeats = { refuseRepeatedReference: true };

export const confirmingRepeats = {
  REPEATED_REFERENCE: { agree: "This is a separate payment with the same reference", input: { refuseRepeatedReference: false } },
};
