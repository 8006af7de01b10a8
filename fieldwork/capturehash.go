package fieldwork

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"time"

	"github.com/teleops/teleops/internal/idempotency"
	"github.com/teleops/teleops/schema/stored"
)

// A capture's hash tells a repeat from another capture with the same key. A phone may send the
// repeat weeks later, to a newer release, so the forms that are hashed are spelled out here and
// owe nothing to the input types.

// hashedCapture is the canonical form. Never change a name or the order. Add a field at the end,
// with omitempty, so that a capture without it keeps its hash.
type hashedCapture struct {
	VerificationID string           `json:"verificationID,omitempty"`
	Unplanned      *hashedUnplanned `json:"unplanned,omitempty"`
	Fix            hashedFix        `json:"fix"`

	Result         string                 `json:"result,omitempty"`
	SerialNumber   *string                `json:"serialNumber,omitempty"`
	Condition      *stored.Condition      `json:"condition,omitempty"`
	NotFoundReason *stored.NotFoundReason `json:"notFoundReason,omitempty"`
	Note           *string                `json:"note,omitempty"`

	PhotoKind   stored.PhotoKind `json:"photoKind,omitempty"`
	PhotoSHA256 string           `json:"photoSHA256,omitempty"`
}

type hashedUnplanned struct {
	Key        string  `json:"key"`
	TaskID     string  `json:"taskID"`
	SiteID     string  `json:"siteID"`
	ModelID    *string `json:"modelID,omitempty"`
	CategoryID *string `json:"categoryID,omitempty"`
	Equipment  *string `json:"equipment,omitempty"`
}

type hashedFix struct {
	Latitude       float64   `json:"latitude"`
	Longitude      float64   `json:"longitude"`
	AccuracyMeters float64   `json:"accuracyMeters"`
	CapturedAt     time.Time `json:"capturedAt"`
	Mocked         bool      `json:"mocked,omitempty"`
}

func (c *capture) canonical() hashedCapture {
	form := hashedCapture{
		VerificationID: c.verificationID,
		Fix:            hashedFix{c.fix.Latitude, c.fix.Longitude, c.fix.AccuracyMeters, c.fix.CapturedAt, c.fix.Mocked},
	}
	if u := c.unplanned; u != nil {
		form.Unplanned = &hashedUnplanned{u.Key, u.TaskID, u.SiteID, u.ModelID, u.CategoryID, u.Equipment}
	}
	if r := c.result; r != nil {
		form.Result, form.SerialNumber, form.Note = string(r.Result), r.SerialNumber, r.Note
		form.Condition, form.NotFoundReason = r.Condition, r.NotFoundReason
	}
	if c.upload != nil {
		form.PhotoKind, form.PhotoSHA256 = c.upload.kind, c.upload.sha256
	}
	return form
}

// hash returns what is stored with the capture's evidence.
func (c *capture) hash() []byte {
	hash, _ := idempotency.Hash(c.canonical()) // The API's scalars let through nothing that cannot be encoded.
	return hash
}

// hasHash reports whether a stored hash, of any release, is this capture's.
func (c *capture) hasHash(hash []byte) bool {
	if idempotency.IsFromFirstRelease(hash) {
		return bytes.Equal(hash, c.canonical().firstReleaseHash())
	}
	return bytes.Equal(hash, c.hash())
}

// firstReleaseHash makes the hash that the first release stored. It must not change.
func (form hashedCapture) firstReleaseHash() []byte {
	var finding any
	if form.Result != "" {
		finding = struct{ Result, SerialNumber, Condition, NotFoundReason, Note any }{
			form.Result, form.SerialNumber, form.Condition, form.NotFoundReason, form.Note,
		}
	}
	request := []any{form.VerificationID, form.Unplanned, form.Fix, finding}
	if form.PhotoSHA256 != "" {
		request = append(request, form.PhotoKind, form.PhotoSHA256)
	}
	sum := sha256.New()
	_ = json.NewEncoder(sum).Encode(request) //nolint:errchkjson // The API's scalars let through nothing that cannot be encoded.
	return sum.Sum(nil)
}
