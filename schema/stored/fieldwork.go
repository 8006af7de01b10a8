package stored

// Specification is one stated property of some equipment.
type Specification struct {
	Name  string `json:"name"  validate:"line,max=100"`
	Value string `json:"value" validate:"line,max=500"`
}

// Unplanned describes equipment that is not on a task's checklist. Its device chooses the key, so
// that a result and photos can name it before the server has heard of it.
type Unplanned struct {
	Key        string  `json:"key" validate:"line,max=200"`
	TaskID     string  `json:"taskID"`
	SiteID     string  `json:"siteID"`
	ModelID    *string `json:"modelID,omitempty"`
	CategoryID *string `json:"categoryID,omitempty"`
	Equipment  *string `json:"equipment,omitempty" validate:"omitnil,line,max=200"`
}

// The enums that several entities share. graph/sdl describes their values.
type (
	// SerialPolicy says whether equipment has a serial number.
	SerialPolicy string
	// PhotoKind is what a photo shows.
	PhotoKind string
	// Condition is the state of equipment that was found.
	Condition string
	// NotFoundReason is why equipment could not be counted as found.
	NotFoundReason string
	// EvidenceStatus is where a finding or a photo stands.
	EvidenceStatus string
)

// The values that code speaks of.
const (
	SerialRequired SerialPolicy = "REQUIRED"
	SerialOptional SerialPolicy = "OPTIONAL"
	SerialAbsent   SerialPolicy = "ABSENT"

	SiteOverview PhotoKind = "SITE_OVERVIEW"
	NotFoundArea PhotoKind = "NOT_FOUND_AREA"

	Absent      NotFoundReason = "NOT_FOUND"
	OtherReason NotFoundReason = "OTHERS"

	Current    EvidenceStatus = "CURRENT"
	Superseded EvidenceStatus = "SUPERSEDED"
	Held       EvidenceStatus = "HELD"
	Rejected   EvidenceStatus = "REJECTED"
	SentBack   EvidenceStatus = "SENT_BACK"
)

// ImportReport tells what an import did, or in a dry run would do. It counts records, not rows.
type ImportReport struct {
	Stored         bool             `json:"stored"`
	Created        int              `json:"created"`
	Updated        int              `json:"updated"`
	Unchanged      int              `json:"unchanged"`
	ProblemCount   int              `json:"problemCount"`
	Problems       []*ImportProblem `json:"problems"`
	IgnoredColumns []string         `json:"ignoredColumns"`
	// Subscribers is set only by an import of subscribers that has more to say.
	Subscribers *SubscriberImport `json:"subscribers,omitempty"`
}

// ImportProblem is why one row was not taken.
type ImportProblem struct {
	Row     int    `json:"row"`
	Message string `json:"message"`
	// Faults is the same for clients to word. A report that was stored before they were kept has none.
	Faults []*Cause `json:"causes,omitempty"`
}
