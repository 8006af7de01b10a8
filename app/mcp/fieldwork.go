package mcp

import (
	"cmp"
	"time"
)

const (
	taskFields  = "id title status dueAt holder { name } project { id name }"
	itemsFields = "total found notFound pending complete"
)

var fieldworkTools = []tool{{
	name: "find_tasks", title: "Find tasks", takes: taskSearch{},
	description: "Field tasks, newest first, with who holds each and how many of its checklist's items are complete. Use it to get a taskID, " +
		"to list what is overdue or waits for review (status DONE), or to count tasks by totalCount. Needs tasks.read.",
	operation: `query McpTasks($first: Int, $after: Cursor, $where: TaskWhereInput) {
		tasks(first: $first, after: $after, where: $where, orderBy: {field: CREATED_AT, direction: DESC}) { ` + pageFields + `
			nodes { ` + taskFields + ` progress { total complete } } } }`,
}, {
	name: "task_progress", title: "Task progress", takes: ofTask{}, single: "task",
	description: "How far one field task is: its last step, its team, its first sites, and how many pieces of equipment were found, were not found, or are pending. " +
		"An item is complete once it has a result and all its photos. Needs tasks.read, and sites.read to show the sites.",
	operation: `query McpTaskProgress($id: ID!) { tasks(first: 1, where: {id: $id}) { nodes {
		` + taskFields + ` kind instructions doneAt awaitsYourReview team { name } sites(first: 10) { totalCount nodes { id code name } }
		progress { lastStep: step lastStepAt: at ` + itemsFields + ` } } } }`,
}, {
	name: "project_progress", title: "Project progress", takes: projectSearch{},
	description: "Projects, newest first, each with how many of its tasks are done and approved, and how much of their equipment is verified. " +
		"Use it for how a project or all projects are going, and to get a projectID. For the tasks themselves, use find_tasks. Needs projects.read and tasks.read.",
	operation: `query McpProjectProgress($first: Int, $after: Cursor, $where: ProjectWhereInput) {
		projects(first: $first, after: $after, where: $where, orderBy: {field: CREATED_AT, direction: DESC}) { ` + pageFields + `
			nodes { id name kind archived progress { tasks tasksDone tasksApproved ` + itemsFields + ` } } } }`,
}, {
	name: "vendor_performance", title: "Vendor performance", takes: performanceFilter{},
	description: "How the vendors below the organisation have done, those with most tasks first: tasks open, overdue and delivered, the share that was on time, " +
		"the share of tasks sent back (rework), and the share of items not sent back (accuracy). Use it to compare vendors. " +
		"A percentage with nothing to count is left out. Needs tasks.read.",
	operation: `query McpVendorPerformance($by: PerformanceGrouping!, $where: PerformanceFilter) { vendorPerformance(by: $by, where: $where) {
		vendor { name } client { name } record { tasks open overdue recalled delivered approved onTimePercent reworkPercent accuracyPercent } } }`,
}, {
	name: "find_sites", title: "Find a site", takes: siteSearch{},
	description: "Sites, such as towers, by part of their code or name, with their position, region and owner. " +
		"Use it to locate a site, or to get a siteID for find_tasks. Needs sites.read.",
	operation: `query McpSites($first: Int, $after: Cursor, $where: SiteWhereInput) {
		sites(first: $first, after: $after, where: $where) { ` + pageFields + ` nodes { id code name latitude longitude region { name } owner { name } } } }`,
}}

type taskSearch struct {
	Text      shortText  `json:"text,omitempty" jsonschema:"Part of the title."`
	Status    taskStatus `json:"status,omitempty" jsonschema:"In the order of the work. ALLOCATED has no team yet, ASSIGNING is offered to one, and DONE waits for review."`
	Overdue   bool       `json:"overdue,omitempty" jsonschema:"True for only those that are past their due time, and not done or cancelled."`
	ProjectID string     `json:"projectID,omitempty" jsonschema:"From project_progress. It takes projects.read."`
	SiteID    string     `json:"siteID,omitempty" jsonschema:"From find_sites. It takes sites.read."`
	paging
}

func (a taskSearch) variables(string) object {
	conditions := object{"or": containing(a.Text, "title"), "status": a.Status, "hasProjectWith": withID(a.ProjectID), "hasSitesWith": withID(a.SiteID)}
	if a.Overdue {
		conditions["dueAtLT"], conditions["not"] = time.Now(), object{"statusIn": []taskStatus{"DONE", "APPROVED", "CANCELLED"}}
	}
	return a.matching(conditions)
}

type ofTask struct {
	TaskID string `json:"taskID" jsonschema:"From find_tasks."`
}

func (a ofTask) variables(string) object { return object{"id": a.TaskID} }

type projectSearch struct {
	Text      shortText `json:"text,omitempty" jsonschema:"Part of the name."`
	ProjectID string    `json:"projectID,omitempty" jsonschema:"Only this one, such as a task's project from find_tasks."`
	paging
}

func (a projectSearch) variables(string) object {
	return a.matching(object{"or": containing(a.Text, "name"), "id": a.ProjectID})
}

type performanceFilter struct {
	By        grouping `json:"by,omitempty" jsonschema:"What a row is. VENDOR, the default: a vendor, whoever hired it. CLIENT: its work for one client. CIRCLE: its work for a circle that hired it directly. CHAIN: one relationship, with all that was done below it."`
	From      day      `json:"from,omitempty" jsonschema:"Tasks handed over on or after this day, in UTC."`
	Until     day      `json:"until,omitempty" jsonschema:"Tasks handed over before this day, which is left out."`
	ProjectID string   `json:"projectID,omitempty" jsonschema:"From project_progress."`
	paging
}

func (a performanceFilter) variables(string) object {
	return object{"by": cmp.Or(a.By, "VENDOR"), "where": withoutZeros(object{"from": a.From.start(), "until": a.Until.start(), "projectID": a.ProjectID})}
}

func (d day) start() string {
	if d == "" {
		return ""
	}
	return string(d) + "T00:00:00Z"
}

type siteSearch struct {
	Text shortText `json:"text,omitempty" jsonschema:"Part of the site's code or name, or of its region's name, in any case."`
	paging
}

func (a siteSearch) variables(string) object {
	return a.matching(object{"or": containing(a.Text, "code", "name", "hasRegionWith.name")})
}
