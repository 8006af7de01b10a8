package fault

import (
	"errors"
	"fmt"
	"strings"
)

// Field is a fault in one input field. Path is dotted and starts inside the input
// object: "checklist.3.siteID". The message continues the field's name: "must not be blank".
type Field struct {
	Path string `json:"path"`
	Cause
}

// Fields collects faults so that a caller learns of all of them at once.
type Fields []Field

// Add records a fault. See Because for the template and its values.
func (f *Fields) Add(path string, reason Reason, template string, values ...any) {
	*f = append(*f, Field{Path: path, Cause: Because(reason, template, values...)})
}

// AddError records the error of a check that did not know the field's path.
func (f *Fields) AddError(path string, err error) {
	*f = append(*f, Field{Path: path, Cause: CauseOf(err)})
}

// Include records the faults of a part of the input.
func (f *Fields) Include(path string, part Fields) {
	for _, field := range part {
		*f = append(*f, Field{Path: path + "." + field.Path, Cause: field.Cause})
	}
}

// Err returns the faults as INVALID_INPUT, or nil when there are none.
func (f *Fields) Err() error {
	if len(*f) == 0 {
		return nil
	}
	return f.As(InvalidInput)
}

// As returns the faults under the given code. The error has the reason of its only fault, if there is only one.
func (f *Fields) As(code Code) *Error {
	fields := *f
	cause := Because("SEVERAL_FAULTS", "{count} fields have faults", len(fields))
	if len(fields) == 1 {
		cause = fields[0].Cause
	}
	cause.Message = summary(fields)
	return &Error{Code: code, Cause: cause, Fields: fields}
}

// summary spells out the first few faults.
func summary(fields Fields) string {
	const spelledOut = 5
	var parts []string
	for i, field := range fields {
		if i == spelledOut {
			parts = append(parts, fmt.Sprintf("and %d more", len(fields)-i))
			break
		}
		parts = append(parts, field.Path+" "+field.Message)
	}
	return strings.Join(parts, "; ")
}

// Invalid returns an INVALID_INPUT error about one field.
func Invalid(path string, reason Reason, template string, values ...any) *Error {
	return At(InvalidInput, path, reason, template, values...)
}

// InvalidFor is Invalid for the error of a check that did not know the field's path.
func InvalidFor(path string, err error) *Error {
	fields := Fields{{Path: path, Cause: CauseOf(err)}}
	return fields.As(InvalidInput)
}

// At returns an error of any code about one field.
func At(code Code, path string, reason Reason, template string, values ...any) *Error {
	var fields Fields
	fields.Add(path, reason, template, values...)
	return fields.As(code)
}

// Causes returns an error as data: its fields, or else its own cause with no path.
func (e *Error) Causes() []*Field {
	if len(e.Fields) == 0 {
		return []*Field{{Cause: e.Cause}}
	}
	causes := make([]*Field, len(e.Fields))
	for i, field := range e.Fields {
		causes[i] = &field
	}
	return causes
}

// About puts a refusal of one entry of a list under that entry's path. It leaves any other error as it is.
func About(path string, err error) error {
	refusal, ok := errors.AsType[*Error](err)
	if !ok {
		return err
	}
	cause := refusal.Cause
	cause.Message = "is refused: " + cause.Message
	fields := Fields{{Path: path, Cause: cause}}
	placed := fields.As(refusal.Code)
	placed.Details = refusal.Details
	return placed
}
