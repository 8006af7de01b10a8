package app

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/app/transport"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/schema/stored"
)

const importPollInterval = 300 * time.Millisecond

// It is a client like any other, so that rights, limits and the audit trail are the same.
type importCommand struct {
	Kind            string            `arg:"" enum:"sites,inventory,subscribers" help:"What the file holds: sites, inventory or subscribers."`
	File            string            `arg:"" type:"existingfile" help:"A CSV or XLSX file."`
	Server          string            `default:"http://127.0.0.1:8080" placeholder:"URL" help:"The server (default: ${default})."`
	Token           string            `required:"" help:"An API key or an access token. Give it in the variable, since other users can read a command line."`
	Tenant          string            `placeholder:"ID" help:"The tenant to act for, if it is not the token's own."`
	Project         string            `help:"For inventory, the project's name or id."`
	Column          map[string]string `placeholder:"FIELD=HEADER" mapsep:"none" help:"A column whose header is not recognised, such as code='Asset No'. It can be given several times."`
	DryRun          bool              `help:"Report what would happen, and store nothing."`
	SkipInvalidRows bool              `help:"Store the good rows even if others have problems."`
}

type importState struct {
	ID, Status, Failure string
	Done, Total         int
	Report              *importReport
}

// importReport has the fields that the API adds to the stored report.
type importReport struct {
	stored.ImportReport
	Remarks       []*stored.ImportRemark
	MadePasswords []struct {
		Row                int
		Username, Password string
	}
}

const importFields = "{ id status done total failure report { stored created updated unchanged problemCount ignoredColumns problems { row message } " +
	"remarks { row cause { message } } madePasswords { row username password } } }"

func (c *importCommand) Validate() error {
	if (c.Kind == "inventory") != (c.Project != "") {
		return errors.New("--project is needed for inventory, and for nothing else")
	}
	return nil
}

func (c *importCommand) Run(ctx context.Context) error {
	state, err := c.start(ctx)
	for told := 0; err == nil && state.Report == nil && state.Failure == ""; {
		if state.Done > told {
			told = state.Done
			fmt.Fprintf(os.Stderr, "%d of %d\n", state.Done, state.Total)
		}
		select {
		case <-time.After(importPollInterval):
			err = c.ask(ctx, "query($id: ID!) { answer: importRun(id: $id) "+importFields+" }", map[string]any{"id": state.ID}, nil, &state)
		case <-ctx.Done():
			return fmt.Errorf("stopped waiting; the import %s goes on", state.ID)
		}
	}
	switch {
	case err != nil:
		return err
	case state.Failure != "":
		return importFailure(state.Failure)
	}
	return c.tell(state.Report)
}

func (c *importCommand) start(ctx context.Context) (state importState, err error) {
	file, err := os.Open(c.File)
	if err != nil {
		return state, err
	}
	defer file.Close()
	columns := []map[string]string{}
	for _, field := range slices.Sorted(maps.Keys(c.Column)) {
		columns = append(columns, map[string]string{"field": field, "header": c.Column[field]})
	}
	input := map[string]any{"kind": strings.ToUpper(c.Kind), "columns": columns, "dryRun": c.DryRun, "skipInvalidRows": c.SkipInvalidRows}
	if c.Project != "" {
		input["projectID"], err = c.projectID(ctx)
		if err != nil {
			return state, err
		}
	}
	// One byte past the limit is enough for the server to say so.
	err = c.ask(ctx, "mutation($input: StartImportInput!) { answer: startImport(input: $input) "+importFields+" }",
		map[string]any{"input": input}, io.LimitReader(file, sheets.MaxBytes+1), &state)
	return state, err
}

// projectID returns the id of the project that --project names.
func (c *importCommand) projectID(ctx context.Context) (string, error) {
	var found struct{ Nodes []struct{ ID string } }
	err := c.ask(ctx, "query($id: ID, $name: String) { answer: projects(where: {or: [{id: $id}, {name: $name}]}) { nodes { id } } }",
		map[string]any{"id": c.Project, "name": c.Project}, nil, &found)
	if err != nil {
		return "", err
	}
	switch len(found.Nodes) {
	case 0:
		return "", fmt.Errorf("none of your projects has the name or id %q", c.Project)
	case 1:
		return found.Nodes[0].ID, nil
	default:
		return "", fmt.Errorf("%d projects have the name %q: give --project the id of one", len(found.Nodes), c.Project)
	}
}

// importFailure passes on the server's message, with the command's flag in place of the API's input.
func importFailure(message string) error {
	return errors.New(strings.Replace(message, "name one in columns", "name one with --column", 1))
}

func (c *importCommand) tell(report *importReport) error {
	for _, problem := range report.Problems {
		fmt.Printf("Row %d: %s\n", problem.Row, problem.Message)
	}
	if unlisted := report.ProblemCount - len(report.Problems); unlisted > 0 {
		fmt.Printf("And %d more.\n", unlisted)
	}
	if len(report.IgnoredColumns) > 0 {
		fmt.Printf("Columns that were not read (see --column): \"%s\"\n", strings.Join(report.IgnoredColumns, `", "`))
	}
	if report.ProblemCount > 0 && !c.SkipInvalidRows {
		if c.DryRun {
			fmt.Printf("The other rows would give %d created, %d updated and %d unchanged.\n", report.Created, report.Updated, report.Unchanged)
		}
		return fmt.Errorf("nothing was stored, because of the problems in %d rows: mend them, or give --skip-invalid-rows", report.ProblemCount)
	}
	for _, remark := range report.Remarks {
		fmt.Printf("Row %d keeps its plan and paid day: %s\n", remark.Row, remark.Cause.Message)
	}
	for _, made := range report.MadePasswords {
		fmt.Printf("Row %d has no password, so %s gets %s\n", made.Row, made.Username, cmp.Or(made.Password, "a random one"))
	}
	fmt.Printf("%d created, %d updated, %d unchanged, %d rows skipped.\n", report.Created, report.Updated, report.Unchanged, report.ProblemCount)
	if !report.Stored {
		fmt.Println("That was a dry run: nothing was stored.")
	}
	return nil
}

// ask decodes the field that the query names "answer". A file goes into the variable input.file.
func (c *importCommand) ask(ctx context.Context, query string, variables map[string]any, file io.Reader, answer any) error {
	operation, err := json.Marshal(map[string]any{"query": query, "variables": variables})
	body, contentType := bytes.NewBuffer(operation), "application/json"
	if err == nil && file != nil {
		body, contentType, err = withFile(operation, file)
	}
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, strings.TrimRight(c.Server, "/")+"/graphql", body)
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", contentType)
	request.Header.Set("Authorization", "Bearer "+c.Token)
	request.Header.Set(transport.TenantHeader, c.Tenant)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return fmt.Errorf("%w; is a server running at --server?", err)
	}
	defer response.Body.Close()
	var result struct {
		Data   struct{ Answer json.RawMessage }
		Errors []struct{ Message string }
	}
	if json.NewDecoder(response.Body).Decode(&result) != nil {
		return fmt.Errorf("%s answered %s, and not in GraphQL", request.URL, response.Status)
	}
	if len(result.Errors) > 0 {
		return importFailure(result.Errors[0].Message)
	}
	return json.Unmarshal(result.Data.Answer, answer)
}

func withFile(operation []byte, file io.Reader) (body *bytes.Buffer, contentType string, err error) {
	body = new(bytes.Buffer)
	form := multipart.NewWriter(body)
	err = errors.Join(form.WriteField("operations", string(operation)), form.WriteField("map", `{"0": ["variables.input.file"]}`))
	part, partErr := form.CreateFormFile("0", "sheet")
	if err = errors.Join(err, partErr); err == nil {
		_, err = io.Copy(part, file)
	}
	return body, form.FormDataContentType(), errors.Join(err, form.Close())
}
