package api

import (
	"cmp"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/jsonschema-go/jsonschema"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/web"
	"kordon/i18n"
)

type object = map[string]any

// openAPI makes the document for each request: it is seldom asked for, and large to keep.
func openAPI(app *web.App) func(*gin.Context) error {
	return func(c *gin.Context) error {
		doc, err := document(app.Printer(c))
		if err == nil {
			c.JSON(http.StatusOK, doc)
		}
		return err
	}
}

func document(p i18n.Printer) (object, error) {
	paths := object{}
	for _, command := range desk.Commands() {
		operation, err := commandOperation(p, command)
		if err != nil {
			return nil, fmt.Errorf("describe %s: %w", command.Name, err)
		}
		paths[prefix+"/commands/"+command.Name] = object{"post": operation}
	}
	for _, r := range routes() {
		operation, err := r.operation()
		if err != nil {
			return nil, fmt.Errorf("describe %s: %w", r.Path, err)
		}
		paths[prefix+r.Path] = object{strings.ToLower(r.method()): operation}
	}
	problem, err := resultSchema(reflect.TypeFor[web.Problem]())
	schemas := object{"Problem": problem}
	err = cmp.Or(err, describeEvents(schemas, paths[prefix+eventsPath].(object)["get"].(object)))
	return object{
		"openapi": "3.1.0",
		"info": object{
			"title": "Kordon", "version": "1",
			"description": "One record for both railways of the Hungarian–Ukrainian border. " +
				"Fields and refusal codes are added over time, and never renamed.",
		},
		"security": []object{{"token": []string{}}},
		"paths":    paths,
		"components": object{
			"securitySchemes": object{"token": object{"type": "http", "scheme": "bearer"}},
			"schemas":         schemas,
			"parameters": object{"IdempotencyKey": object{
				"name": "Idempotency-Key", "in": "header", "schema": object{"type": "string", "maxLength": desk.MaxKey},
				"description": "The same key, command and input give the first outcome again, and write nothing.",
			}},
			"responses": object{"Refusal": object{
				"description": "401 no valid token, 403 not this role or post, 404 no such address, 409 refused by a rule, " +
					"422 invalid input, 429 too many requests, 503 outcome unknown: send it again under the same key. " +
					"With service.follower or service.retired, send it to the site at which work is done.",
				"content": content("application/problem+json", ref("schemas/Problem")),
			}},
		},
	}, err
}

func commandOperation(p i18n.Printer, command record.Command) (object, error) {
	result, err := resultSchema(command.Output)
	outcome := &jsonschema.Schema{
		Type: "object", Required: []string{"ok", "seq", "result"},
		Properties: map[string]*jsonschema.Schema{"ok": {Type: "boolean"}, "seq": {Type: "integer"}, "result": result},
	}
	input := inputSchema(p, command.Name, "", slices.Concat(command.Input, command.Away))
	subject, _, _ := strings.Cut(command.Name, ".")
	who := roleList(command.Who)
	if command.Is(record.Crews) {
		who += " On a controlled line, also a `driver` of the train's crew."
	}
	return object{
		"operationId": command.Name,
		"tags":        []string{subject},
		"summary":     cmp.Or(optional(p, "command."+command.Name), command.Name),
		"description": strings.TrimSpace(optional(p, "command."+command.Name+".help") + "\n\n" + who),
		"parameters":  []object{ref("parameters/IdempotencyKey")},
		"requestBody": object{"required": len(input.Required) > 0, "content": content(gin.MIMEJSON, input)},
		"responses":   responses("Done, and journalled.", gin.MIMEJSON, outcome),
	}, err
}

func (r route) operation() (object, error) {
	parameters := []object{}
	for _, match := range pathParameter.FindAllStringSubmatch(r.Path, -1) {
		parameters = append(parameters, object{"name": match[1], "in": "path", "required": true, "schema": object{"type": "string"}})
	}
	for _, q := range r.Query {
		schema := object{"type": "string"}
		if q.Integer {
			schema["type"] = "integer"
		}
		parameters = append(parameters, object{
			"name": q.Name, "in": "query", "description": q.About, "required": q.Required, "schema": schema,
		})
	}
	result, err := &jsonschema.Schema{Description: r.Summary}, error(nil)
	if r.Result != nil {
		result, err = resultSchema(r.Result)
	}
	steps := strings.Split(pathParameter.ReplaceAllString(r.Path, "by_$1"), "/")[1:]
	operation := object{
		"operationId": strings.ToLower(r.method()) + "." + strings.Join(steps, "."),
		"tags":        steps[:1],
		"summary":     r.Summary,
		"description": roleList(r.who()),
		"parameters":  parameters,
		"responses":   responses("Found.", cmp.Or(r.Type, gin.MIMEJSON), result),
	}
	if r.Read != nil {
		file := &jsonschema.Schema{Description: "The file itself, XLSX or CSV, whatever the content type says."}
		operation["requestBody"] = object{"required": true, "content": content("application/octet-stream", file)}
	}
	if r.Body != nil && err == nil {
		var body *jsonschema.Schema
		body, err = resultSchema(r.Body)
		operation["requestBody"] = object{"required": true, "content": content(gin.MIMEJSON, body)}
	}
	return operation, err
}

func responses(description, contentType string, schema *jsonschema.Schema) object {
	return object{
		"200":     object{"description": description, "content": content(contentType, schema)},
		"default": ref("responses/Refusal"),
	}
}

func content(contentType string, schema any) object {
	return object{contentType: object{"schema": schema}}
}

func ref(component string) object { return object{"$ref": "#/components/" + component} }
