package processes_test

import (
	"encoding/base64"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

// savedRequest is a keyed mutation that the first release answered, before it saved the database saved-2.zip.
type savedRequest struct {
	By, Mutation, Selection string
	Input                   V
	Answer                  json.RawMessage
}

func readSavedRequests(t *testing.T) (requests []savedRequest) {
	t.Helper()
	text, err := os.ReadFile("testdata/saved-2-requests.jsonl")
	require.NoError(t, err)
	for line := range strings.Lines(string(text)) {
		var request savedRequest
		require.NoError(t, json.Unmarshal([]byte(line), &request))
		request.Input = withFiles(t, request.Input).(V)
		requests = append(requests, request)
	}
	return requests
}

// withFiles turns each {"file": "…"} back into a file, and each list of objects into the type that apptest looks for files in.
func withFiles(t *testing.T, value any) any {
	t.Helper()
	if list, ok := value.([]any); ok && len(list) > 0 {
		if _, hasObjects := list[0].(V); hasObjects {
			objects := make([]V, len(list))
			for i, item := range list {
				objects[i] = withFiles(t, item).(V)
			}
			return objects
		}
	}
	object, ok := value.(V)
	if !ok {
		return value
	}
	if encoded, ok := object["file"].(string); ok {
		file, err := base64.StdEncoding.DecodeString(encoded)
		require.NoError(t, err)
		return file
	}
	for name, field := range object {
		object[name] = withFiles(t, field)
	}
	return object
}

func TestARequestToTheFirstReleaseGetsItsFirstAnswerAfterAnUpgrade(t *testing.T) {
	t.Parallel()
	url, dir := restoreSaved(t, "testdata/saved-2.zip")
	teleops.Succeeds(t, "migrate", "--database-url", url, "--data-dir", dir)
	s := Start(t, Options{DatabaseURL: url, Settings: func(own *app.Settings) { own.FilesURL = filepath.Join(dir, "files") }})

	last := map[string]savedRequest{}
	s.WritesNothing(func() {
		for _, request := range readSavedRequests(t) {
			answer := s.As(request.By).Mutate(request.Mutation, request.Input, request.Selection).OK()
			require.JSONEq(t, string(request.Answer), answer.Raw, request.Mutation)
			last[request.Mutation] = request
		}
	})
	require.Len(t, last, 42, "every mutation that kept a key then")

	otherSubscriber := s.As("isp").First(`subscribers(where: {not: {id: "` + last["chargeSubscriber"].Input["subscriberID"].(string) + `"}})`)
	for mutation, change := range map[string]V{
		"createTask":       {"title": "Another"},
		"verifyEquipment":  {"note": "Another"},
		"uploadPhoto":      {"kind": "EQUIPMENT_FOUND"},
		"topUpWallet":      {"amount": INR("2")},
		"claimPayment":     {"proof": []byte("%PDF-1.4 another")},
		"chargeSubscriber": {"subscriberID": otherSubscriber},
	} {
		input := last[mutation].Input
		for name, value := range change {
			input = With(input, name, value)
		}
		s.As(last[mutation].By).Mutate(mutation, input).FailsAt(fault.Conflict, "idempotencyKey")
	}
}
