-- Every change to a job is one call of this script, so a crash can never leave half of one.
-- ARGV: the operation, the job's id, then the operation's own arguments.
--
-- pairwise:job:ID           hash: the record
-- pairwise:job:ID:outcomes  hash: shard -> its outcome
-- pairwise:job:ID:leases    sorted set: shard -> when it counts as lost
-- pairwise:job:ID:attempts  hash: shard -> times claimed
--
-- Shards are numbered from 0. The merge is one more, claimable when all the others are in.

local id = ARGV[2]
local job = 'pairwise:job:' .. id
local outcomes, leases, attempts = job .. ':outcomes', job .. ':leases', job .. ':attempts'
local unfinished = 'pairwise:unfinished'
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

local function field(name)
  return redis.call('HGET', job, name)
end

local function active()
  local status = field('status')
  return status == 'queued' or status == 'running'
end

local function finish(status, ...)
  redis.call('HSET', job, 'status', status, 'finished_at', now, 'done',
    redis.call('HLEN', outcomes), ...)
  redis.call('DEL', outcomes, leases, attempts)
  redis.call('HDEL', unfinished, id)
  redis.call('HINCRBY', 'pairwise:ended', status, 1)
  redis.call('EXPIRE', job, field('retention'))
  if field('idempotency') ~= '' then
    redis.call('EXPIRE', field('idempotency'), field('retention'))
  end
end

local function never_claimed()
  local left = field('shards') - field('next')
  local mergeable = left == 0 and redis.call('HLEN', outcomes) == tonumber(field('shards'))
  return mergeable and 1 or math.max(left, 0)
end

local operations = {}

function operations.submit(owner, idempotency, most, most_owned, ...)
  local first = idempotency ~= '' and redis.call('GET', idempotency)
  if first then return first end
  local owners, owned = redis.call('HVALS', unfinished), 0
  for _, other in ipairs(owners) do
    if other == owner then owned = owned + 1 end
  end
  if #owners >= tonumber(most) or owned >= tonumber(most_owned) then return false end
  redis.call('HSET', job, 'status', 'queued', 'owner', owner, 'idempotency', idempotency,
    'next', 0, 'created_at', now, ...)
  redis.call('HSET', unfinished, id, owner)
  if idempotency ~= '' then redis.call('SET', idempotency, id) end
  return id
end

function operations.read()
  return {now, redis.call('HLEN', outcomes), redis.call('HGETALL', job)}
end

function operations.cancel()
  if active() then finish('cancelled') end
end

-- How many more turns the job should have on the queue.
function operations.turns_wanted(queue, most)
  if not active() then
    redis.call('HDEL', unfinished, id)
    return 0
  end
  local wanted = math.min(never_claimed() + redis.call('ZCOUNT', leases, 0, now), most)
  for _, turn in ipairs(redis.call('LRANGE', queue, 0, -1)) do
    if string.sub(turn, 1, #id) == id then wanted = wanted - 1 end
  end
  return wanted
end

function operations.claim(lease, most_attempts)
  if not active() then return false end
  local shard = tonumber(redis.call('ZRANGEBYSCORE', leases, 0, now, 'LIMIT', 0, 1)[1])
  if not shard then
    if never_claimed() == 0 then return false end
    shard = redis.call('HINCRBY', job, 'next', 1) - 1
  end
  if redis.call('HINCRBY', attempts, shard, 1) > tonumber(most_attempts) then
    local cause = redis.call('HGET', attempts, 'cause:' .. shard) or 'Its process died or hung.'
    local detail = 'Step ' .. (shard + 1) .. ' of ' .. (field('shards') + 1) .. ' failed '
      .. most_attempts .. ' times. ' .. cause
    finish('failed', 'error', cjson.encode({code = 'shard_failed', detail = detail}))
    return false
  end
  redis.call('ZADD', leases, now + lease, shard)
  redis.call('HSETNX', job, 'started_at', now)
  redis.call('HSET', job, 'status', 'running', 'active_at', now)
  return {shard, tonumber(field('shards')), field('parameters')}
end

function operations.renew(shard, lease)
  if not active() then return 0 end
  redis.call('ZADD', leases, 'XX', now + lease, shard)
  redis.call('HSET', job, 'active_at', now)
  return 1
end

function operations.release(shard, cause)
  if not active() then return end
  redis.call('ZADD', leases, 'XX', 0, shard)
  redis.call('HSET', attempts, 'cause:' .. shard, cause)
end

-- Returns whether only the merge is left. A shard that was thought lost may be completed twice;
-- both outcomes are the same.
function operations.complete(shard, outcome)
  if not active() then return end
  if shard == field('shards') then return finish('finished', 'result', outcome) end
  redis.call('HSET', outcomes, shard, outcome)
  redis.call('ZREM', leases, shard)
  return redis.call('HLEN', outcomes) == tonumber(field('shards'))
end

-- Returns the jobs to sweep: none if another worker has swept within the last second.
function operations.check_in(worker)
  redis.call('ZADD', 'pairwise:workers', now, worker)
  if not redis.call('SET', 'pairwise:swept', 1, 'NX', 'PX', 1000) then return {} end
  return redis.call('HKEYS', unfinished)
end

function operations.survey(patience)
  redis.call('ZREMRANGEBYSCORE', 'pairwise:workers', 0, now - patience)
  local ids, shards = redis.call('HKEYS', unfinished), 0
  for _, other in ipairs(ids) do
    local key = 'pairwise:job:' .. other
    local counts = redis.call('HMGET', key, 'shards', 'next')
    shards = shards + math.max((counts[1] or 0) - (counts[2] or 0), 0)
  end
  return {redis.call('ZCARD', 'pairwise:workers'), #ids, shards,
    redis.call('HGETALL', 'pairwise:ended')}
end

return operations[ARGV[1]](unpack(ARGV, 3))
