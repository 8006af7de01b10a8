package apptest

import (
	"crypto/rand"
	"net/http"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/teleops/teleops/internal/picture/drawn"
)

// Consenting records that the client agrees to location capture.
func (c *Client) Consenting() *Client {
	c.t.Helper()
	c.Mutate("setLocationConsent", V{"agreed": true}).OK()
	return c
}

// Model returns the id of the one with the name.
func (c *Client) Model(name string) string {
	c.t.Helper()
	found := c.Ask("searchEquipment", V{"text": name}, "id name").OK().Get("0")
	require.Equal(c.t, name, found.Get("name").Str)
	return found.Get("id").Str
}

// NewTaskOf makes a task at a new site, with an item of each model.
func (c *Client) NewTaskOf(models ...string) Task {
	c.t.Helper()
	checklist := make([]V, len(models))
	for i, name := range models {
		checklist[i] = V{"modelID": c.Model(name)}
	}
	return c.NewTaskWith(c.NewSite(), V{"checklist": checklist})
}

// Finish has the technician find every item of a task that needs no photos.
func (s *Server) Finish(task Task) Task {
	s.t.Helper()
	for _, item := range task.Items {
		s.As("technician").Create("verifyEquipment", Finding(item, "FOUND"))
	}
	return task
}

// Photo is the input for a drawn picture with a good fix and a new key. The same seed gives the same picture.
func Photo(verificationID, kind string, seed uint64) V {
	return V{"idempotencyKey": rand.Text(), "verificationID": verificationID, "kind": kind, "file": drawn.JPEG(seed, 320, 240), "fix": Fix(20, 5)}
}

// FixAt is a good fix that was taken at a time.
func FixAt(at time.Time) V { return With(Fix(20, 5), "capturedAt", at.Format(time.RFC3339Nano)) }

// Queued is an operation that finds an item with a serial number.
func Queued(verificationID, serial string, at time.Time) V {
	return V{"id": rand.Text(), "verificationID": verificationID, "finding": V{"result": "FOUND", "serialNumber": serial}, "fix": FixAt(at)}
}

// Push sends operations from a device whose clock is right, and returns their outcomes.
func (c *Client) Push(operations ...V) gjson.Result {
	c.t.Helper()
	return c.PushAt(time.Now(), operations...).OK()
}

// PushAt sends operations from a device whose clock shows a time.
func (c *Client) PushAt(clock time.Time, operations ...V) *Response {
	c.t.Helper()
	return c.Mutate("pushOperations", V{"deviceTime": clock.Format(time.RFC3339Nano), "operations": operations},
		"id status repeated evidenceID verificationID message code")
}

// Follow downloads a link, with no credentials.
func (s *Server) Follow(link gjson.Result) *Response {
	s.t.Helper()
	return s.Anonymous().Send(http.MethodGet, link.Get("url").Str, nil)
}

// File returns what a link leads to, which must be there.
func (s *Server) File(link gjson.Result) []byte {
	s.t.Helper()
	response := s.Follow(link)
	require.Equal(s.t, http.StatusOK, response.Status, response.Body)
	return []byte(response.Body)
}
