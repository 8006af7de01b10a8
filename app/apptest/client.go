package apptest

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
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
)

// V is variables, or an input object in them.
type V = map[string]any

// Client is one caller.
type Client struct {
	Token, TenantID string
	server          *Server
	t               testing.TB
	unsure          bool
}

// NoAnswer is the code that an Unsure client has for a request whose connection failed.
const NoAnswer fault.Code = "NO_ANSWER"

// Unsure returns the same caller, for a server that may go away.
func (c *Client) Unsure() *Client {
	same := *c
	same.unsure = true
	return &same
}

// Anonymous returns a caller who has not signed in.
func (s *Server) Anonymous() *Client { return s.WithToken("") }

// WithToken returns the caller that an access token makes.
func (s *Server) WithToken(token string) *Client { return &Client{Token: token, server: s, t: s.t} }

// As signs in as a sample person, such as "circle", or as one that the test has added.
func (s *Server) As(mailbox string) *Client {
	s.t.Helper()
	s.mu.Lock()
	client := s.clients[mailbox]
	s.mu.Unlock()
	if client == nil {
		tokens := s.Anonymous().Mutate("login", V{"email": sample.Email(mailbox), "password": Password}, "accessToken").OK()
		client = s.WithToken(tokens.Get("accessToken").Str)
		s.mu.Lock()
		s.clients[mailbox] = client
		s.mu.Unlock()
	}
	return client
}

// Context returns a context in which the client is the caller, for calls below the API.
func (c *Client) Context() context.Context {
	c.t.Helper()
	if c.Token == "" {
		return c.t.Context()
	}
	v, err := c.server.Services.Tenancy.Authenticate(c.t.Context(), c.Token, c.TenantID)
	require.NoError(c.t, err)
	return viewer.With(c.t.Context(), v)
}

// Response is an answer of the server.
type Response struct {
	Status int
	Header http.Header
	Body   string
	t      testing.TB
	// root is the mutation field whose value OK returns.
	root string
}

// Get returns part of the body, by a gjson path.
func (r *Response) Get(path string) gjson.Result { return gjson.Get(r.Body, path) }

// Code returns the first error's code, or "".
func (r *Response) Code() fault.Code { return fault.Code(r.Get("errors.0.extensions.code").Str) }

// OK requires that there are no errors, and returns the data.
func (r *Response) OK() gjson.Result {
	r.t.Helper()
	require.False(r.t, r.Get("errors").Exists(), r.Body)
	require.Equal(r.t, http.StatusOK, r.Status, r.Body)
	return r.Get("data" + r.root)
}

// Fails requires an error with the code, and returns it.
func (r *Response) Fails(code fault.Code) gjson.Result {
	r.t.Helper()
	require.Equal(r.t, code, r.Code(), r.Body)
	return r.Get("errors.0")
}

// FailsAt requires an error with the code, about exactly these input fields.
func (r *Response) FailsAt(code fault.Code, paths ...string) gjson.Result {
	r.t.Helper()
	failure := r.Fails(code)
	require.ElementsMatch(r.t, paths, Strings(failure.Get("extensions.fields.#.path")), r.Body)
	return failure
}

// Strings returns the items of a JSON list.
func Strings(list gjson.Result) []string {
	items := []string{}
	for _, item := range list.Array() {
		items = append(items, item.String())
	}
	return items
}

// Request makes a request with the client's credentials. Headers are names and values in turn.
func (c *Client) Request(method, path string, body io.Reader, headers ...string) *http.Request {
	c.t.Helper()
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.server.URL+path, body)
	require.NoError(c.t, err)
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	if c.TenantID != "" {
		request.Header.Set("X-Tenant-ID", c.TenantID)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	return request
}

// Send makes any HTTP request.
func (c *Client) Send(method, path string, body io.Reader, headers ...string) *Response {
	c.t.Helper()
	response, err := http.DefaultClient.Do(c.Request(method, path, body, headers...))
	var text []byte
	if err == nil {
		defer response.Body.Close()
		text, err = io.ReadAll(response.Body)
	}
	if err != nil && c.unsure {
		return &Response{Body: fmt.Sprintf(`{"errors": [{"message": %q, "extensions": {"code": %q}}]}`, err, NoAnswer), t: c.t}
	}
	require.NoError(c.t, err)
	return &Response{Status: response.StatusCode, Header: response.Header, Body: string(text), t: c.t}
}

func (c *Client) encode(query string, variables []V) []byte {
	c.t.Helper()
	body, err := json.Marshal(V{"query": query, "variables": append(variables, nil)[0]})
	require.NoError(c.t, err)
	return body
}

// Do posts an operation.
func (c *Client) Do(query string, variables ...V) *Response {
	c.t.Helper()
	return c.Send(http.MethodPost, "/graphql", bytes.NewReader(c.encode(query, variables)), "Content-Type", "application/json")
}

// Post sends a value as JSON.
func (c *Client) Post(path string, value any, headers ...string) *Response {
	c.t.Helper()
	body, err := json.Marshal(value)
	require.NoError(c.t, err)
	return c.Send(http.MethodPost, path, bytes.NewReader(body), append(headers, "Content-Type", "application/json")...)
}

// Query posts an operation that must succeed, and returns its data.
func (c *Client) Query(query string, variables ...V) gjson.Result {
	c.t.Helper()
	return c.Do(query, variables...).OK()
}

// Node returns the selection on a row, which does not exist if the row is hidden.
func (c *Client) Node(id, selection string) gjson.Result {
	c.t.Helper()
	entity := ent.EntityOf(id)
	require.NotNil(c.t, entity, id)
	return c.Query("query($id: ID!) { node(id: $id) { ... on "+entity.Name+" { "+selection+" } } }", V{"id": id}).Get("node")
}

// Sees reports whether the client may read the row.
func (c *Client) Sees(id string) bool {
	c.t.Helper()
	return c.Node(id, "id").IsObject()
}

func operation(root *ast.Definition, name, selection string, variables V) string {
	definition := root.Fields.ForName(name)
	var declared, passed []string
	for _, argument := range definition.Arguments {
		if _, given := variables[argument.Name]; given {
			declared = append(declared, fmt.Sprintf("$%s: %s", argument.Name, argument.Type))
			passed = append(passed, fmt.Sprintf("%[1]s: $%[1]s", argument.Name))
		}
	}
	switch result := graph.Schema().Types[definition.Type.Name()]; {
	case result.IsLeafType():
	case selection == "" && result.Fields.ForName("id") == nil:
		selection = "{ __typename }"
	default:
		selection = "{ " + cmp.Or(selection, "id") + " }"
	}
	text := fmt.Sprintf("%s(%s) { %s(%s) %s }", strings.ToLower(root.Name), strings.Join(declared, ", "), name, strings.Join(passed, ", "), selection)
	return strings.ReplaceAll(text, "()", "")
}

// Call posts a mutation with any arguments, in which a []byte is a file. The default selection is the id.
func (c *Client) Call(name string, arguments V, selection ...string) *Response {
	c.t.Helper()
	response := c.doWithFiles(operation(graph.Schema().Mutation, name, strings.Join(selection, " "), arguments), arguments)
	response.root = "." + name
	return response
}

// Ask is Call for a query.
func (c *Client) Ask(name string, arguments V, selection ...string) *Response {
	c.t.Helper()
	response := c.Do(operation(graph.Schema().Query, name, strings.Join(selection, " "), arguments), arguments)
	response.root = "." + name
	return response
}

// Watch is Call for a subscription. It returns the first event, or the refusal.
func (c *Client) Watch(name string, arguments V) *Response {
	c.t.Helper()
	return c.Events(operation(graph.Schema().Subscription, name, "", arguments), arguments).Next()
}

// Mutate is Call for a mutation that takes one input.
func (c *Client) Mutate(name string, input V, selection ...string) *Response {
	c.t.Helper()
	return c.Call(name, V{"input": input}, selection...)
}

// For returns the same caller, acting for another tenant.
func (c *Client) For(tenantID string) *Client {
	return &Client{Token: c.Token, TenantID: tenantID, server: c.server, t: c.t}
}

// Create is Mutate for a mutation that must succeed. It returns the id.
func (c *Client) Create(name string, input V) string {
	c.t.Helper()
	return c.Mutate(name, input).OK().Get("id").Str
}

// Upload posts a mutation whose input has a file.
func (c *Client) Upload(name string, input V, file []byte, selection string) *Response {
	c.t.Helper()
	withFile := V{}
	maps.Copy(withFile, input)
	withFile["file"] = file
	return c.Mutate(name, withFile, selection)
}

// detach returns a value with null in place of each []byte, which it adds to the files by its path.
func detach(value any, path string, files map[string][]byte) any {
	switch value := value.(type) {
	case []byte:
		files[path] = value
		return nil
	case V:
		copied := V{}
		for name, field := range value {
			copied[name] = detach(field, path+"."+name, files)
		}
		return copied
	case []V:
		copied := make([]any, len(value))
		for i, item := range value {
			copied[i] = detach(item, fmt.Sprint(path, ".", i), files)
		}
		return copied
	}
	return value
}

// doWithFiles is Do for variables in which any []byte is a file.
func (c *Client) doWithFiles(query string, variables V) *Response {
	c.t.Helper()
	files, places := map[string][]byte{}, map[string][]string{}
	plain, _ := detach(variables, "variables", files).(V)
	if len(files) == 0 {
		return c.Do(query, variables)
	}
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	require.NoError(c.t, form.WriteField("operations", string(c.encode(query, []V{plain}))))
	for path := range files {
		places[path] = []string{path}
	}
	packed, err := json.Marshal(places)
	require.NoError(c.t, errors.Join(err, form.WriteField("map", string(packed))))
	for path, file := range files {
		part, err := form.CreateFormFile(path, "upload")
		require.NoError(c.t, err)
		_, err = part.Write(file)
		require.NoError(c.t, err)
	}
	require.NoError(c.t, form.Close())
	return c.Send(http.MethodPost, "/graphql", &body, "Content-Type", form.FormDataContentType())
}
