package fault

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
)

// Reason is the stable name of one cause of a fault, such as DATE_AFTER_TODAY. Clients word a
// fault for people from its reason, so a released reason is never renamed and keeps its parameters.
// Write it as a literal where the fault is made: the list in docs/reasons.md is read from the source.
type Reason string

// Params are the values that a client needs to word a reason, by name.
type Params = map[string]any

// Cause says why something was refused: to programs by its reason and parameters, and in English by its message.
type Cause struct {
	Message string `json:"message"`
	Reason  Reason `json:"reason"`
	Params  Params `json:"params,omitempty"`
}

// Placeholder matches the name of a parameter in a message's template, such as {today}.
var Placeholder = regexp.MustCompile(`\{([a-z][A-Za-z]*)\}`)

// Because returns a Cause. Each placeholder of the template takes the next value, and names it
// as a parameter. With no values, the template is the message as it stands.
//
// A check that does not know which field it is about returns a Cause as its error. Its caller
// places it with Fields.AddError or InvalidFor.
func Because(reason Reason, template string, values ...any) Cause {
	cause := Cause{Reason: reason, Message: template}
	if len(values) == 0 {
		return cause
	}
	cause.Params = Params{}
	cause.Message = Placeholder.ReplaceAllStringFunc(template, func(placeholder string) string {
		if len(values) == 0 {
			return placeholder
		}
		value := values[0]
		values = values[1:]
		cause.Params[placeholder[1:len(placeholder)-1]] = paramOf(value)
		return fmt.Sprint(value)
	})
	return cause
}

func (c Cause) Error() string { return c.Message }

// Is lets errors.Is find a cause by its reason.
func (c Cause) Is(target error) bool {
	other, ok := target.(Cause)
	return ok && other.Reason == c.Reason
}

// WithParam adds a parameter that the English message does not show.
func (c Cause) WithParam(name string, value any) Cause {
	params := Params{name: paramOf(value)}
	maps.Copy(params, c.Params)
	c.Params = params
	return c
}

// CauseOf returns the cause in an error. The text of any other error becomes the message, so
// pass only errors that were written for callers.
func CauseOf(err error) Cause {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal.Cause
	}
	if cause, ok := errors.AsType[Cause](err); ok {
		cause.Message = err.Error()
		return cause
	}
	return Because("PROBLEM", "{problem}", err.Error())
}

// structured is a value whose parameter has more to it than its text, such as an amount of money.
type structured interface{ FaultParam() any }

// paramOf returns a value as it goes into JSON.
func paramOf(value any) any {
	switch value := value.(type) {
	case structured:
		return value.FaultParam()
	case bool, int, int32, int64, uint64, float64:
		return value
	case error:
		if cause, ok := errors.AsType[Cause](value); ok {
			return cause
		}
	}
	return fmt.Sprint(value)
}
