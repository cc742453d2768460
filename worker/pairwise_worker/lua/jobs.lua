-- What the API does with jobs.

local function finish(status, ...)
  local done = math.min(redis.call('HLEN', outcomes), shard_count())
  drop_work()
  redis.call('HSET', job, 'status', status, 'finished_at', now, 'done', done, ...)
  redis.call('HDEL', unfinished, id)
  redis.call('HINCRBY', 'pairwise:ended', status, 1)
  redis.call('EXPIRE', job, field('retention'))
  if field('idempotency') ~= '' then
    redis.call('EXPIRE', field('idempotency'), field('retention'))
  end
  account(id)
end

-- Leave the job with no progress, in the hands of the caller's release.
local function begin(shards)
  drop_work()
  redis.call('HSET', job, 'fingerprint', caller, 'split', shards, 'claimed', 0,
    'next', field('shards') + 1)
end

-- Returns 'stored' and the job's id, or what is lacking.
function operations.submit(owner, idempotency, size, most, most_owned, budget, share, ...)
  local first = idempotency ~= '' and redis.call('GET', idempotency) or id
  -- Without a key, it exists if this call is a retry whose first answer was lost.
  if redis.call('EXISTS', 'pairwise:job:' .. first) == 1 then return {'stored', first} end
  redis.call('SET', 'pairwise:probe', 1) -- A full Redis must refuse this, before any deletion.
  forget_expired()
  local owners, owned = redis.call('HVALS', unfinished), 0
  for _, other in ipairs(owners) do
    if other == owner then owned = owned + 1 end
  end
  if #owners >= tonumber(most) or owned >= tonumber(most_owned) then return {'queue_full'} end
  size = size + RECORD_BYTES
  if size > math.min(share, budget) then return {'job_too_large'} end
  if stored_bytes() + size > tonumber(budget)
    or (redis.call('HGET', bytes, owner) or 0) + size > tonumber(share) then
    return {'store_full'}
  end
  redis.call('HSET', job, 'status', 'queued', 'owner', owner, 'idempotency', idempotency,
    'created_at', now, ...)
  begin(field('shards'))
  redis.call('HSET', unfinished, id, owner)
  if idempotency ~= '' then redis.call('SET', idempotency, id) end
  account(id)
  return {'stored', id}
end

function operations.read(...)
  return {now, redis.call('HLEN', outcomes), redis.call('HMGET', job, ...)}
end

-- Those of the jobs that have ended, or are gone.
function operations.ended(...)
  local ended = {}
  for _, job_id in ipairs({...}) do
    if not is_active(redis.call('HGET', 'pairwise:job:' .. job_id, 'status')) then
      table.insert(ended, job_id)
    end
  end
  return ended
end

function operations.cancel()
  if active() then finish('cancelled') end
end

function operations.purge()
  operations.cancel()
  local idempotency = field('idempotency')
  if idempotency and idempotency ~= '' then redis.call('DEL', idempotency) end
  redis.call('DEL', job)
  account(id)
end

function operations.survey(patience)
  local probe = redis.pcall('SET', 'pairwise:probe', 1)
  if not probe.err then forget_expired() end
  local ids, shards, longest = redis.call('HKEYS', unfinished), 0, 0
  for _, other in ipairs(ids) do
    local count, claimed, created, touched = unpack(redis.call(
      'HMGET', 'pairwise:job:' .. other, 'split', 'claimed', 'created_at', 'active_at'))
    if not count then
      count, claimed = unpack(redis.call('HMGET', 'pairwise:job:' .. other, 'shards', 'next'))
    end
    shards = shards + math.max((count or 0) - (claimed or 0), 0)
    longest = math.max(longest, now - (touched or created or now))
  end
  return {probe.err or '', redis.call('ZCOUNT', 'pairwise:workers', now - patience, '+inf'), #ids,
    shards, stored_bytes(), longest, redis.call('HGETALL', 'pairwise:ended')}
end
