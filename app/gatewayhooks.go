package app

import (
	"errors"
	"io"
	"net/http"
	"time"

	"github.com/teleops/teleops/store"

	"github.com/teleops/teleops/internal/fault"
)

const mostWebhookBytes = 1 << 20

func (s *Server) takeWebhook(w http.ResponseWriter, r *http.Request) error {
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(s.settings.RequestTimeout)) // Only a test's recorder has no deadlines.
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, mostWebhookBytes))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return fault.OverLimit("webhookBytes", mostWebhookBytes, "WEBHOOK_TOO_LARGE", "a webhook may have at most 1 MiB")
	} else if err != nil {
		return fault.New(fault.InvalidInput, "WEBHOOK_INCOMPLETE", "the webhook's body did not arrive whole")
	}
	return s.Services.Billing.TakeWebhook(store.Urgent(r.Context(), "webhooks"), r.PathValue("gateway"), r.Header, body)
}
