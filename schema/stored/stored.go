// Package stored holds the small values that entities keep as JSON. Their tags are a stored format.
package stored

// Contact is someone to call.
type Contact struct {
	Name  string  `json:"name"            validate:"line,max=200"`
	Role  *string `json:"role,omitempty"  validate:"omitnil,line,max=100"`
	Email *string `json:"email,omitempty" validate:"omitnil,max=254,email"`
	Phone *string `json:"phone,omitempty" validate:"omitnil,line,max=40"`
}

// TaskSummary is how a task stood.
type TaskSummary struct {
	Status   string `json:"status"`
	Total    int    `json:"total"`
	Found    int    `json:"found"`
	NotFound int    `json:"notFound"`
}

// Change is one field of an audit entry. A value is nil where there was none.
type Change struct {
	Field    string  `json:"field"`
	Old      *string `json:"old,omitempty"`
	New      *string `json:"new,omitempty"`
	Redacted bool    `json:"redacted,omitempty"`
}

// VendorRight is something that a client lets its vendor do.
type VendorRight string

// The rights, in the order in which they are listed.
const (
	Perform     VendorRight = "PERFORM"
	Correct     VendorRight = "CORRECT"
	Subcontract VendorRight = "SUBCONTRACT"
)

// AllVendorRights is what the top of a chain holds.
var AllVendorRights = []VendorRight{Perform, Correct, Subcontract}

// RateBasis is what a fixed rate is paid for.
type RateBasis string

// The bases.
const (
	PerTask    RateBasis = "TASK"
	PerSite    RateBasis = "SITE"
	PerItem    RateBasis = "ITEM"
	PerProject RateBasis = "PROJECT"
)
