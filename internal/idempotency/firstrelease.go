package idempotency

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
)

// The first release hashed the name of an input's Go type and the JSON of its value. Those hashes
// are still in databases, so this file and firstreleaseinputs.go make them again from a request's
// arguments. Neither may change.

// firstReleaseTypes has the type names that field work was hashed with. Billing hashed a pair of the mutation's name and its input.
var firstReleaseTypes = map[string]string{
	"verifyEquipment": "fieldwork.VerifyEquipmentInput",
	"addEquipment":    "fieldwork.AddEquipmentInput",
	"createTask":      "fieldwork.CreateTaskInput",
	"createTasks":     "fieldwork.CreateTasksInput",
}

// reshaped is an input that the first release changed before it hashed it.
type reshaped interface{ asHashed(Request) any }

// firstReleaseHash returns nil for a request that the first release would not have taken.
func (r Request) firstReleaseHash() ([]byte, error) {
	if r.Field == nil {
		return nil, nil
	}
	input, err := r.firstReleaseInput()
	if input == nil || err != nil {
		return nil, err
	}
	if changed, ok := input.(reshaped); ok {
		input = changed.asHashed(r)
	}
	typeName, isFieldWork := firstReleaseTypes[r.Field.Name]
	if !isFieldWork {
		typeName, input = "[]interface {}", []any{r.Field.Name, input}
	}
	body, err := json.Marshal(input)
	if err != nil {
		return nil, fmt.Errorf("write a request as the first release did: %w", err)
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%s %s", typeName, body))
	return sum[:], nil
}

// firstReleaseInput reads the request into the first release's type. It returns nil if the mutation, or a field that the caller set, is newer.
func (r Request) firstReleaseInput() (any, error) {
	chosen, err := r.inputJSON(withoutDefaults)
	if err != nil {
		return nil, err
	}
	whole, err := r.inputJSON(withDefaults)
	if err != nil {
		return nil, err
	}
	input := newFirstReleaseInput(r.Field.Name)
	if input == nil || !hasEveryField(input, chosen) {
		return nil, nil //nolint:nilnil // It matches no hash of that release.
	}
	return input, json.Unmarshal(whole, input)
}

func (r Request) inputJSON(keep defaults) ([]byte, error) {
	arguments, err := r.arguments(keep)
	if err != nil {
		return nil, err
	}
	return json.Marshal(arguments["input"])
}

func hasEveryField(input any, text []byte) bool {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return decoder.Decode(input) == nil
}
