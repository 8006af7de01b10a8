package fieldwork

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/tenancy"
)

const listedProblems = 1000

// ImportOptions is how to treat a file.
type ImportOptions struct {
	Columns         []*ColumnMapping `json:"columns" validate:"max=50,dive"`
	DryRun          bool             `json:"dryRun"`
	SkipInvalidRows bool             `json:"skipInvalidRows"`
}

// ColumnMapping names the column that holds a field. An empty header says that none does.
type ColumnMapping struct {
	Field  string `json:"field"`
	Header string `json:"header" validate:"omitempty,line,max=200"`
}

// Import is one import under way, of whatever kind.
type Import struct {
	ImportOptions
	report stored.ImportReport
	// These count records, for another goroutine to report.
	done, total atomic.Int64
}

// AddProblem notes why a row is not taken, in English alone.
func (run *Import) AddProblem(row int, problems ...string) {
	run.addProblem(&stored.ImportProblem{Row: row, Message: strings.Join(problems, "; ")})
}

// AddFaults notes why a row is not taken. A fault's path is the name of its column's field, or empty if it is about the whole row.
func (run *Import) AddFaults(row int, faults fault.Fields) {
	problem := &stored.ImportProblem{Row: row}
	messages := make([]string, len(faults))
	for i, one := range faults {
		messages[i] = strings.TrimSpace(one.Path + " " + one.Message)
		problem.Faults = append(problem.Faults, &one)
	}
	problem.Message = strings.Join(messages, "; ")
	run.addProblem(problem)
}

func (run *Import) addProblem(problem *stored.ImportProblem) {
	run.report.ProblemCount++
	if run.report.ProblemCount <= listedProblems {
		run.report.Problems = append(run.report.Problems, problem)
	}
}

// RowFaults returns why a row's cells cannot be trusted, or nil.
func RowFaults(row sheets.Row) (faults fault.Fields) {
	if row.Problem != nil {
		faults.AddError("", row.Problem)
	}
	return faults
}

// Count notes a record, whose stored id is empty if it is new, and reports whether it must be written.
func (run *Import) Count(storedID string, same bool) bool {
	switch {
	case same:
		run.report.Unchanged++
	case storedID == "":
		run.report.Created++
	default:
		run.report.Updated++
	}
	return !same
}

// Finish stores the good records, unless the problems stop that. A dry run always goes through them, so that they are counted.
func (run *Import) Finish(storeAll func() error) (*stored.ImportReport, error) {
	if run.report.ProblemCount > 0 && !run.SkipInvalidRows && !run.DryRun {
		return &run.report, nil
	}
	run.report.Stored = !run.DryRun
	return &run.report, storeAll()
}

func inBatches[T any](run *Import, records []T, work func([]T) error) error {
	return inChunks(run, records, rowsPerInsert, work)
}

// OneByOne reports its progress.
func OneByOne[T any](run *Import, records []T, work func(T) error) error {
	return inChunks(run, records, 1, func(one []T) error { return work(one[0]) })
}

func inChunks[T any](run *Import, records []T, size int, work func([]T) error) error {
	run.total.Store(int64(len(records)))
	for batch := range slices.Chunk(records, size) {
		if err := work(batch); err != nil {
			return err
		}
		run.done.Add(int64(len(batch)))
	}
	return nil
}

// mayImport checks what needs no file.
func (s *Service) mayImport(ctx context.Context, kind ImportKind, options ImportOptions) error {
	v, err := viewer.Require(ctx, map[ImportKind]viewer.Permission{
		Sites: permission.SitesManage, Inventory: permission.ProjectsManage, Subscribers: permission.SubscribersManage,
	}[kind])
	if err != nil {
		return err
	}
	if kind == Sites && (!v.CanEverywhere(permission.SitesManage) || !v.CanEverywhere(permission.SitesRead)) {
		return fault.New(fault.Forbidden, "IMPORT_NEEDS_ALL_SITES", "an import can reach any site, so it needs sites.read and sites.manage for the whole tenant")
	}
	return cmp.Or(validate.Check(options), s.tenancy.RequireFeature(ctx, tenancy.FeatureImports))
}

// Read returns the fields' columns. Of each of the needed groups of fields, the file must have one.
func (run *Import) Read(file io.Reader, fields []sheets.Field, needed ...[]string) (*sheets.Table, error) {
	fields = slices.Clone(fields)
	var faults fault.Fields
	for i, mapping := range run.Columns {
		switch at := slices.IndexFunc(fields, func(f sheets.Field) bool { return strings.EqualFold(f.Name, mapping.Field) }); {
		case at < 0:
			faults.Add(fmt.Sprintf("columns.%d.field", i), "IMPORT_FIELD_UNKNOWN", "must be one of {allowed}", strings.Join(relay.Distinct(fields, func(f sheets.Field) string { return f.Name }), ", "))
		case slices.ContainsFunc(run.Columns[:i], func(earlier *ColumnMapping) bool { return strings.EqualFold(earlier.Field, mapping.Field) }):
			faults.Add(fmt.Sprintf("columns.%d.field", i), "IMPORT_FIELD_TWICE", "is mapped twice")
		case mapping.Header == "":
			fields[at].Synonyms = nil
		default:
			fields[at].Header = mapping.Header
		}
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	table, err := sheets.Read(file, fields)
	if err != nil {
		return nil, refusalOfFile(err)
	}
	var missing []string
	for _, group := range needed {
		if !slices.ContainsFunc(group, table.Has) {
			missing = append(missing, strings.Join(group, " or "))
		}
	}
	if missing != nil {
		return nil, fault.InvalidFor("file", table.Lacks(strings.Join(missing, ", or as ")))
	}
	run.report.IgnoredColumns = table.Ignored()
	return table, nil
}

func refusalOfFile(err error) error {
	if limit := AsLimit(err); limit != nil {
		return limit
	}
	if _, hasReason := errors.AsType[fault.Cause](err); hasReason {
		return fault.InvalidFor("file", err)
	}
	return fault.Invalid("file", "FILE_UNREADABLE", "{problem}", err.Error())
}

// AsLimit words the error of a spreadsheet that is too large. For any other it returns nil.
func AsLimit(err error) *fault.Error {
	over, ok := errors.AsType[*sheets.LimitError](err)
	if !ok {
		return nil
	}
	refusal := &fault.Error{Code: fault.LimitExceeded, Cause: over.Cause}
	refusal.Message = "file " + over.Message
	return refusal.With("limit", over.Limit).With("maximum", over.Maximum)
}

// rowProblems collects what is wrong with the cells of one row.
type rowProblems fault.Fields

// note records a cell's error, if there is one. With no field, it is about the whole row.
func (p *rowProblems) note(field string, err error) {
	if err != nil {
		(*fault.Fields)(p).AddError(field, err)
	}
}

func problemOfRow(cause fault.Cause) rowProblems { return rowProblems{{Cause: cause}} }

// A name that was wrapped in its cell is still one name.
var unwrap = strings.NewReplacer("\n", " ", "\t", " ")

// sitesByCode returns the caller's own sites by the given codes, and by their own. A code in
// another case is the same site, unless a site has it exactly.
func (s *Service) sitesByCode(ctx context.Context, codes []string) (map[string]*ent.Site, error) {
	// PostgreSQL refuses such text, and no site has it.
	codes = slices.DeleteFunc(codes, func(code string) bool { return !utf8.ValidString(code) || strings.ContainsRune(code, 0) })
	sites, err := s.db.Site.Query().Where(site.TenantID(viewer.From(ctx).TenantID),
		relay.Holds("lower(code) IN (SELECT lower(unnest(?::text[])))", codes)).Order(site.ByID()).All(ctx)
	byCode := relay.Index(sites, func(at *ent.Site) string { return at.Code })
	inAnyCase := relay.Index(sites, func(at *ent.Site) string { return strings.ToLower(at.Code) })
	for _, code := range codes {
		if found := inAnyCase[strings.ToLower(code)]; found != nil && byCode[code] == nil {
			byCode[code] = found
		}
	}
	return byCode, err
}
