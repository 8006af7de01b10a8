package gateways_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/gateways"
)

// answerWith points the gateway at a server that gives every call the same answer.
func (s *seller) answerWith(handler http.HandlerFunc) {
	server := httptest.NewServer(handler)
	s.t.Cleanup(server.Close)
	s.servers.Config = gateways.Config{RazorpayURL: server.URL, StripeURL: server.URL, PayPalURL: server.URL}
	s.reopen()
}

func TestRedirectsAreNotFollowed(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		s.answerWith(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/v1/elsewhere" {
				t.Error("the redirect was followed")
			}
			w.Header().Set("Location", "/v1/elsewhere")
			w.WriteHeader(http.StatusTemporaryRedirect)
			fmt.Fprint(w, "{}")
		})
		requireUnknown(t, s.gateway.Check(t.Context()))
	}
}

func TestAnswersAreBounded(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		s.answerWith(func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprintf(w, `{"access_token":"a","data":[],"padding":"%s"}`, strings.Repeat("a", 5<<20))
		})
		requireUnknown(t, s.gateway.Check(t.Context()))
	}
}

func TestAnAnswerInAnotherFormatIsUnknownAndNotQuoted(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		for _, status := range []int{http.StatusOK, http.StatusForbidden, http.StatusBadGateway} {
			s.answerWith(func(w http.ResponseWriter, _ *http.Request) {
				w.WriteHeader(status)
				fmt.Fprint(w, "<html>"+s.Credentials.Secret)
			})
			err := s.gateway.Check(t.Context())
			requireUnknown(t, err)
			require.NotContains(t, err.Error(), s.Credentials.Secret)
		}
	}
}

func TestAnEmptyAnswerIsNoCheckout(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		s.answerWith(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, `{"access_token":"a"}`) })
		_, err := s.gateway.Start(t.Context(), order("a"))
		requireUnknown(t, err)
	}
}

func TestARefusalThatQuotesTheSecretIsRedacted(t *testing.T) {
	t.Parallel()
	for s := range sellerOfEachProvider(t) {
		s.answerWith(func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(http.StatusBadRequest)
			fmt.Fprintf(w, `{"message":%[1]q,"error":{"description":%[1]q,"message":%[1]q}}`, "the key "+s.Credentials.Secret+" is invalid")
		})
		err := s.gateway.Check(t.Context())
		requireRefused(t, err)
		require.ErrorContains(t, err, "the key [hidden] is invalid")
	}
}
