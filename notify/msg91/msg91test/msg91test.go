// Package msg91test plays MSG91 on a loopback server. Like MSG91 it answers 200 to what it refuses.
package msg91test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tidwall/gjson"
)

// AuthKey is the one that the server takes.
const AuthKey = "123456AbCdEf"

// Drop, as a fault, takes the message and cuts the connection.
const Drop = 0

var number = regexp.MustCompile(`^[1-9]\d{9,14}$`)

// Server is MSG91.
type Server struct {
	URL string

	mu       sync.Mutex
	messages []string
	faults   []int
}

// Start runs a server until the test ends.
func Start(t testing.TB) *Server {
	t.Helper()
	s, mux := &Server{}, http.NewServeMux()
	mux.HandleFunc("POST /api/v5/flow/{$}", s.handle(readSMS, `{"type": "success", "message": "request-1"}`, `{"type": "error", "message": %q}`))
	mux.HandleFunc("POST /api/v5/whatsapp/whatsapp-outbound-message/bulk/{$}", s.handle(readWhatsApp,
		`{"status": "success", "hasError": false, "data": "Your request is in process", "errors": null, "request_id": "request-2"}`,
		`{"status": "fail", "hasError": true, "data": null, "errors": %q}`))
	listener := httptest.NewServer(mux)
	t.Cleanup(listener.Close)
	s.URL = listener.URL
	return s
}

// FailNext answers the next request with an HTTP status, or Drop.
func (s *Server) FailNext(status int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.faults = append(s.faults, status)
}

// Messages returns those that were taken, sorted, each as its channel, number, template and variables.
func (s *Server) Messages() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append([]string{}, slices.Sorted(slices.Values(s.messages))...)
}

func (s *Server) handle(read func(gjson.Result) (to, message string), success, failure string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		s.mu.Lock()
		defer s.mu.Unlock()
		fault := http.StatusOK
		if len(s.faults) > 0 {
			fault, s.faults = s.faults[0], s.faults[1:]
		}
		switch to, message := read(gjson.ParseBytes(body)); {
		case fault != http.StatusOK && fault != Drop:
			w.WriteHeader(fault)
		case r.Header.Get("Authkey") != AuthKey:
			_, _ = fmt.Fprintf(w, failure, "Authentication failure")
		case !number.MatchString(to):
			_, _ = fmt.Fprintf(w, failure, "Invalid number")
		default:
			if s.messages = append(s.messages, message); fault == Drop {
				panic(http.ErrAbortHandler)
			}
			_, _ = io.WriteString(w, success)
		}
	}
}

func readSMS(body gjson.Result) (to, message string) {
	to = body.Get("recipients.0.mobiles").Str
	parts := []string{"sms", to, body.Get("template_id").Str}
	for name, value := range body.Get("recipients.0").ForEach {
		if name.Str != "mobiles" {
			parts = append(parts, name.Str+"="+value.Str)
		}
	}
	return to, strings.Join(parts, " ")
}

func readWhatsApp(body gjson.Result) (to, message string) {
	template := body.Get("payload.template")
	to = template.Get("to_and_components.0.to.0").Str
	parts := []string{"whatsapp", body.Get("integrated_number").Str + ">" + to, template.Get("name").Str + "/" + template.Get("language.code").Str}
	for name, component := range template.Get("to_and_components.0.components").ForEach {
		parts = append(parts, name.Str+"="+component.Get("value").Str)
	}
	return to, strings.Join(parts, " ")
}
