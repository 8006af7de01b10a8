package apptest

import (
	"crypto/rand"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
)

// Where NewSite puts a site.
const (
	Latitude  = 23.25
	Longitude = 77.41
)

// Viewer returns who the client is.
func (c *Client) Viewer() *viewer.Viewer {
	c.t.Helper()
	return viewer.From(c.Context())
}

// Slug returns that of the client's tenant.
func (c *Client) Slug() string {
	c.t.Helper()
	return c.Query(`{ viewer { tenant { slug } } }`).Get("viewer.tenant.slug").Str
}

// Rupees is the input for a fixed rate.
func Rupees(amount string) V { return V{"rate": V{"amount": amount, "currency": "INR"}} }

// Offer is the input for hiring the vendor, under a parent unless that is "".
func Offer(vendor *Client, parentID string) V {
	input := V{"vendorSlug": vendor.Slug(), "kind": "SUBCONTRACTOR", "terms": Rupees("100")}
	if parentID != "" {
		input["parentID"] = parentID
	}
	return input
}

// Hire makes an active relationship, and returns its id.
func (c *Client) Hire(vendor *Client, parentID string) string {
	c.t.Helper()
	offer := c.Mutate("inviteVendor", Offer(vendor, parentID), "id proposedTerms { id }").OK()
	vendor.Create("acceptTerms", V{"termsID": offer.Get("proposedTerms.id").Str})
	return offer.Get("id").Str
}

// RelationshipWith returns the id of the oldest relationship in which the client hires the vendor.
func (c *Client) RelationshipWith(vendor *Client) string {
	c.t.Helper()
	found := c.server.Column("SELECT id FROM relationships WHERE client_id = $1 AND vendor_id = $2 ORDER BY id", c.ID(), vendor.ID())
	require.NotEmpty(c.t, found)
	return found[0]
}

// NewSite adds a site, and returns its id.
func (c *Client) NewSite() string {
	c.t.Helper()
	return c.Create("createSite", V{"code": rand.Text(), "name": "Test site", "latitude": Latitude, "longitude": Longitude})
}

// Task is a task that a test made.
type Task struct {
	ID, SiteID string
	// Items are the ids of its verifications.
	Items []string
}

// Input is that of a step that needs only the task.
func (t Task) Input() V { return V{"taskID": t.ID} }

// NewTask makes a task at a new site.
func (c *Client) NewTask(items int) Task {
	c.t.Helper()
	return c.NewTaskAt(c.NewSite(), items)
}

// NewTaskAt makes a task of up to 200 items.
func (c *Client) NewTaskAt(siteID string, items int) Task {
	c.t.Helper()
	checklist := make([]V, items)
	for i := range checklist {
		checklist[i] = V{"equipment": fmt.Sprint("Card ", i+1)}
	}
	return c.NewTaskWith(siteID, V{"checklist": checklist})
}

// NewTaskWith makes a task with more of its input given.
func (c *Client) NewTaskWith(siteID string, input V) Task {
	c.t.Helper()
	created := c.Mutate("createTask", With(With(input, "title", "Test task"), "siteIDs", []string{siteID}), "id verifications(first: 200) { nodes { id } }").OK()
	return Task{created.Get("id").Str, siteID, Strings(created.Get("verifications.nodes.#.id"))}
}

// HandOver gives the task to the vendor.
func (c *Client) HandOver(task Task, vendor *Client) *Response {
	c.t.Helper()
	return c.Mutate("handOverTask", V{"taskID": task.ID, "relationshipID": c.RelationshipWith(vendor)}, "status")
}

// Team returns the id of the tenant's oldest team.
func (c *Client) Team() string {
	c.t.Helper()
	return c.Query(`{ teams { nodes { id } } }`).Get("teams.nodes.0.id").Str
}

// SendToCrew takes a task of the circle's down the sample chain, until the technician has accepted it.
func (s *Server) SendToCrew(task Task) Task {
	s.t.Helper()
	s.As("circle").HandOver(task, s.As("vendor")).OK()
	s.As("vendor").HandOver(task, s.As("subvendor")).OK()
	s.As("subvendor").HandOver(task, s.As("crew")).OK()
	s.As("crew").Create("offerTask", V{"taskID": task.ID, "teamID": s.As("crew").Team()})
	s.As("technician").Create("acceptTask", task.Input())
	return task
}

// Fix is the input for a position some metres north of where NewSite puts a site.
func Fix(metersNorth, accuracyMeters float64) V {
	const metersPerDegree = 111_195.08
	return V{
		"latitude": Latitude + metersNorth/metersPerDegree, "longitude": Longitude,
		"accuracyMeters": accuracyMeters, "capturedAt": time.Now().Format(time.RFC3339),
	}
}

// Finding is the input for a result with a good fix and a new key.
func Finding(verificationID, result string) V {
	return V{"idempotencyKey": rand.Text(), "verificationID": verificationID, "result": result, "fix": Fix(20, 5)}
}

// With returns a copy of the input with one field changed.
func With(input V, field string, value any) V {
	changed := V{}
	maps.Copy(changed, input)
	changed[field] = value
	return changed
}

// AtOnce makes the calls together, and returns their codes, sorted. "" is success.
func AtOnce(calls int, call func(i int) *Response) []fault.Code {
	codes := make([]fault.Code, calls)
	var running sync.WaitGroup
	for i := range calls {
		running.Go(func() { codes[i] = call(i).Code() })
	}
	running.Wait()
	slices.Sort(codes)
	return codes
}

// ID returns that of the client's tenant.
func (c *Client) ID() string {
	c.t.Helper()
	if c.server.Server == nil {
		return c.Query(`{ viewer { tenant { id } } }`).Get("viewer.tenant.id").Str
	}
	return c.Viewer().TenantID
}

// First returns the id of the first row of a list, such as "disputes".
func (c *Client) First(list string) string {
	c.t.Helper()
	id := c.Query("{ list: " + list + " { nodes { id } } }").Get("list.nodes.0.id").Str
	require.NotEmpty(c.t, id, list)
	return id
}

// List returns one value of each row of a list, by a path such as "vendor.name".
func (c *Client) List(list, path string) []string {
	c.t.Helper()
	selection := strings.ReplaceAll(path, ".", " { ") + strings.Repeat(" }", strings.Count(path, "."))
	return Strings(c.Query("{ list: " + list + " { nodes { " + selection + " } } }").Get("list.nodes.#." + path))
}

// In is the time that long from now.
func In(d time.Duration) string { return time.Now().Add(d).Format(time.RFC3339Nano) }

// Sweep does what is due by the passing of time.
func (s *Server) Sweep() {
	s.t.Helper()
	require.NoError(s.t, s.Services.Tenancy.Sweep(s.t.Context()))
	require.NoError(s.t, s.Services.Fieldwork.Sweep(s.t.Context()))
	require.NoError(s.t, s.Services.ISP.Sweep(s.withClock(s.t.Context())))
}
