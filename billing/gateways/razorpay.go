package gateways

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
)

// referenceKey names our reference in notes and metadata, apart from those of the seller's other software.
const referenceKey = "teleops_reference"

type razorpay struct {
	api         jsonAPI
	credentials Credentials
}

var (
	_ Charger     = (*razorpay)(nil)
	_ Transferrer = (*razorpay)(nil)
)

func openRazorpay(config Config, credentials Credentials) (Gateway, error) {
	if credentials.KeyID == "" || credentials.Secret == "" || credentials.Webhook == "" {
		return nil, refuse("Razorpay needs a key id, a key secret and a webhook secret")
	}
	if err := credentials.checkMode("Razorpay's key id", credentials.KeyID, "rzp"); err != nil {
		return nil, err
	}
	root := strings.TrimSuffix(strings.TrimRight(cmp.Or(config.RazorpayURL, "https://api.razorpay.com"), "/"), "/v1")
	r := &razorpay{credentials: credentials}
	r.api = jsonAPI{name: "Razorpay", url: root + "/v1", client: config.httpClient(), explain: r.explain}
	return r, nil
}

func (r *razorpay) Check(ctx context.Context) error {
	return r.get(ctx, "/orders?count=1", &struct{}{})
}

func (r *razorpay) get(ctx context.Context, path string, answer any) error {
	return r.api.send(ctx, request{method: http.MethodGet, path: path}, r.credentials.basicAuthorization(), answer)
}

func (r *razorpay) post(ctx context.Context, path string, header http.Header, body object, answer any) error {
	return r.api.send(ctx, request{http.MethodPost, path, header, body.withoutBlanks()}, r.credentials.basicAuthorization(), answer)
}

func (r *razorpay) explain(status int, body []byte) error {
	var answer struct {
		Error struct{ Code, Description string }
	}
	_ = json.Unmarshal(body, &answer) // Any other body leaves the description empty.
	description := answer.Error.Description
	switch lower := strings.ToLower(description); {
	case strings.Contains(lower, "idempoten"):
		// A key that was used with another body has made something.
		status = http.StatusConflict
	case strings.Contains(lower, "too many requests"):
		status = http.StatusTooManyRequests
	}
	return r.credentials.judge(r.api.name, status, answer.Error.Code, description)
}

// razorpayCollection is a page of a list. Items is nil only in an answer that is no list.
type razorpayCollection[T any] struct {
	Items []T `json:"items"`
}

// searchRazorpay pages through a collection, and returns the first item that fits.
func searchRazorpay[T any](ctx context.Context, r *razorpay, path string, filter url.Values, fits func(T) bool) (match T, found bool, err error) {
	const mostPages = 50
	filter.Set("count", strconv.Itoa(pageSize))
	for number := range mostPages {
		filter.Set("skip", strconv.Itoa(number*pageSize))
		items, err := listRazorpay[T](ctx, r, path+"?"+filter.Encode())
		if err != nil {
			return match, false, err
		}
		for _, item := range items {
			if fits(item) {
				return item, true, nil
			}
		}
		if len(items) < pageSize {
			return match, false, nil
		}
	}
	return match, false, fmt.Errorf("%s lists too many %s to search", r.api.name, path)
}

func listRazorpay[T any](ctx context.Context, r *razorpay, path string) ([]T, error) {
	var page razorpayCollection[T]
	if err := r.get(ctx, path, &page); err != nil {
		return nil, err
	}
	if page.Items == nil {
		return nil, unreadable(r.api.name)
	}
	return page.Items, nil
}

// razorpayNotes is our reference among an entity's notes.
type razorpayNotes struct{ reference string }

func (n *razorpayNotes) UnmarshalJSON(data []byte) error {
	// Empty notes are [] or null, and other people's may have values of any type.
	var notes any
	if err := json.Unmarshal(data, &notes); err != nil {
		return err
	}
	pairs, _ := notes.(map[string]any)
	n.reference, _ = pairs[referenceKey].(string)
	return nil
}

// razorpayFlag is a boolean that may come as 1.
type razorpayFlag bool

func (f *razorpayFlag) UnmarshalJSON(data []byte) error {
	text := strings.Trim(string(data), `"`)
	*f = text == "true" || text == "1"
	return nil
}
